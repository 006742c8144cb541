import { locate } from './node-source.js';
import { readersFor } from './readers.js';

export { ReadError } from './errors.js';
export type { Source } from './node-source.js';
export * from './types.js';

export const { readGraph, readStream, readUai, readNodeTable } = readersFor(locate);
