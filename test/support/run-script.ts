import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a TypeScript file as the manual says to, and gives its standard output once it has exited by itself. */
export async function runScript(path, ...args) {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', './register.js', path, ...args], {
    cwd: root,
  });
  return stdout;
}
