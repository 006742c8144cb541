import type { NodeKey } from './ids.js';

/** Scrambles 32 bits. Chain it, as in `mix(mix(seed) ^ hashKey(key))`, for draws that do not depend on history. */
export function mix(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

export function hashKey(key: NodeKey): number {
  if (typeof key === 'number') return mix(key + 1);
  let hash = key.length;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return mix(hash);
}
