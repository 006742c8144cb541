import type { AttributeValue } from '../types.js';
import { plainNumber } from './numbers.js';

/** An attribute whose type the file declares, as GraphML, GEXF, XGMML, GDF and CX do. What does not fit its type stays text. */
export function typed(text: string, type = 'string'): AttributeValue {
  const value = text.trim();
  if (/^boolean$/i.test(type) && /^(true|false|1|0)$/i.test(value)) return /^(true|1)$/i.test(value);
  const number = value.includes('0x') ? hexadecimalFloat(value) : plainNumber(value);
  if (/^(float|double|bigdecimal)$/i.test(type) && !Number.isNaN(number)) return number;
  if (/^(int|integer|long|short|byte)$/i.test(type) && Number.isSafeInteger(number)) return number;
  return value;
}

/** graph-tool writes doubles as C's %a does, so that they lose no bits. */
function hexadecimalFloat(text: string): number {
  const match = /^(-?)0x([\da-f])(?:\.([\da-f]{0,32}))?p([+-]?\d{1,3})$/i.exec(text);
  if (!match) return NaN;
  const [, sign, whole, fraction = '', exponent] = match;
  return (sign ? -1 : 1) * (parseInt(whole + fraction, 16) / 16 ** fraction.length) * 2 ** Number(exponent);
}
