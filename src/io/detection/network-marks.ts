// How the formats of Bayesian networks announce themselves.
import type { NetworkFormat } from '../types.js';

export const NETWORK_TITLES: Readonly<Record<NetworkFormat, string>> = {
  bif: 'BIF',
  xmlbif: 'XMLBIF',
  hugin: "Hugin's NET format",
  xdsl: 'XDSL',
};

export const USE_FACTOR_READER =
  'read it with readFactorGraph, or solve it with cavityflow marginals and no --potential';

const XML_ROOTS = new Map<string, NetworkFormat>([
  ['bif', 'xmlbif'],
  ['smile', 'xdsl'],
]);

const HUGIN = /^\s*(net|(class|(discrete\s+|continuous\s+)?node)\s+[^\s{]+)\s*\{\s*(\}|\w+\s*=|(discrete\s+)?node\s)/;
const BIF = /^\s*(network(\s[^{\n]{0,200}|"[^"\n]{0,200}")?\s*\{|probability\s*\([^{]{1,2000}\{)/;
const BIF_VARIABLE = /^[ \t]*variable\s[^{]{1,200}\{\s*(type|property)\s/m;

export function markedNetwork(text: string): NetworkFormat | undefined {
  if (/^\s*</.test(text)) return XML_ROOTS.get(xmlRootOf(text)?.toLowerCase() ?? '');
  if (!text.includes('{')) return undefined;
  const opening = text.replace(/^[ \t]*%.*/gm, '').trimStart();
  if (HUGIN.test(opening.slice(0, 2000).replace(/%[^"\n]*$/gm, ''))) return 'hugin';
  const code = withoutCComments(text);
  return BIF.test(code) || BIF_VARIABLE.test(code) ? 'bif' : undefined;
}

export function withoutCComments(text: string): string {
  return text
    .replace(/\/\*[^]*?(\*\/|$)|(\/\/|#).*/g, ' ')
    .trimStart()
    .slice(0, 2000);
}

export function xmlRootOf(text: string): string | undefined {
  return /<(?:[\w-]+:)?([a-z][\w-]*)[\s>/]/i.exec(
    text.replace(/<!--[^]*?(-->|$)|<!doctype[^>[]*\[[^]*?(\]\s*>|$)/gi, ''),
  )?.[1];
}
