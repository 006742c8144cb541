import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of real networks. Tests that need it are skipped without it. */
export const dataFolder = process.env.CAVITYFLOW_DATA;

export function dataPath(...parts) {
  return join(dataFolder, ...parts);
}

export function readReference() {
  return JSON.parse(readFileSync(dataPath('reference.json'), 'utf8'));
}
