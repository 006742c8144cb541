import { writeFile } from 'node:fs/promises';

const CHUNK_LENGTH = 65_536;

const CAUSES = new Map([
  ['ENOENT', 'its folder does not exist'],
  ['ENOTDIR', 'its folder does not exist'],
  ['EACCES', 'permission is denied'],
  ['EISDIR', 'it is a folder'],
  ['ENOSPC', 'the disk is full'],
]);

/** A `catch` handler that words a failure to write. */
export function cannotWrite(path: string): (error: Partial<NodeJS.ErrnoException>) => never {
  return ({ code, message }) => {
    throw new Error(`cannot write ${path}: ${CAUSES.get(code ?? '') ?? message}`);
  };
}

export function isJsonName(path: string): boolean {
  return /\.(json|ndjson|jsonl)$/i.test(path);
}

/** Joins small pieces of text into fewer writes. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

export async function writeText(path: string, pieces: Iterable<string>): Promise<void> {
  await writeFile(path, inChunks(pieces)).catch(cannotWrite(path));
}
