import { open, readFile, rename, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { ModelTypes } from '../../engine/model.js';
import type { Inference } from '../../live/inference.js';
import { decodeFrom, type Restored, type RestoreOptions } from './decode.js';
import { encodeAs, type SnapshotAttachments } from './encode.js';

/** The last write to each path, so that saves which overlap land in the order of their calls. */
const writes = new Map<string, Promise<unknown>>();

async function flush(path: string, flags: string, bytes?: Uint8Array): Promise<void> {
  const file = await open(path, flags);
  try {
    if (bytes !== undefined) await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  // One fixed name, so that repeated crashes leave one stray file at most.
  const partial = `${path}.partial`;
  try {
    await flush(partial, 'w', bytes);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw error;
  }
  // Makes the rename survive a power cut, where the system can open a folder at all.
  await flush(dirname(path), 'r').catch(() => undefined);
}

/** Writes a snapshot of the moment of the call. After a crash the file is the old snapshot or the new, never a mix. */
export async function saveSnapshot<Types extends ModelTypes>(
  path: string,
  live: Inference<Types>,
  attachments: SnapshotAttachments = {},
): Promise<void> {
  const target = resolve(path);
  const encoding = encodeAs('saveSnapshot', live, attachments);
  const write = Promise.allSettled([encoding, writes.get(target)]).then(async () =>
    replaceFile(target, await encoding),
  );
  writes.set(target, write);
  try {
    await write;
  } finally {
    if (writes.get(target) === write) writes.delete(target);
  }
}

export async function loadSnapshot<Types extends ModelTypes = ModelTypes>(
  path: string,
  options: RestoreOptions<Types> = {},
): Promise<Restored<Types>> {
  return decodeFrom(path, await readFile(path), options);
}
