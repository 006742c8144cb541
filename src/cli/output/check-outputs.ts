import { constants } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Values } from '../../descriptors/descriptor.js';
import { MODELS } from '../../models/registry.js';
import { flagFor, UsageError } from '../errors.js';
import { cannotWrite } from './files.js';

interface FileFlags extends Values {
  readonly json?: true;
  readonly out?: string;
  readonly plot?: string;
  readonly checkpoint?: string;
}

/** Refuses, before any work is done, an output that cannot be written or that would replace another file in use. */
export async function checkOutputs(file: string | undefined, flags: FileFlags): Promise<void> {
  if (flags.json && flags.out === '-') throw new UsageError('--json and --out - both take standard output; give one.');
  const uses = new Map<string, string>();
  const tables = Object.values(MODELS).flatMap(({ evidence = {} }) => Object.keys(evidence).map((flag) => flags[flag]));
  for (const input of new Set([file, ...tables])) if (input) uses.set(await identityOf(String(input)), 'an input');

  for (const name of ['out', 'plot', 'checkpoint'] as const) {
    const path = flags[name];
    if (path === undefined || (name === 'out' && path === '-')) continue;
    if (path === '' || path.startsWith('-')) {
      throw new UsageError(`${flagFor(name)} is "${path}"; give the name of a file.`);
    }
    if (name === 'plot' && /\.(png|jpe?g|pdf|eps)$/i.test(path)) {
      throw new UsageError(`--plot draws SVG, but ${path} is named as something else; end the name in .svg.`);
    }
    const identity = await identityOf(path);
    const use = uses.get(identity);
    if (use) throw new UsageError(`${flagFor(name)} ${path} would replace ${use}; give another name.`);
    uses.set(identity, `the file of ${flagFor(name)}`);

    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) cannotWrite(path)({ code: 'EISDIR' });
    await access(existing ? path : dirname(path), constants.W_OK).catch(cannotWrite(path));
  }
}

/** The same for two paths to one file, links included. */
async function identityOf(path: string): Promise<string> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.isFile() ? `${status.dev}:${status.ino}` : resolve(path);
}
