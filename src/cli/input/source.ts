import { given } from '../../descriptors/params.js';
import type { ReadOptions, Source } from '../../io/index.js';
import { checkReadOptions } from '../../io/options.js';
import { checkingFlags } from '../errors.js';
import { READ_FLAGS, type InputFlags } from '../flags/input.js';
import type { Terminal } from '../terminal.js';

/** The arguments of any reader, for FILE and the input flags. */
export function sourceFor(file: string | undefined, flags: InputFlags, terminal: Terminal): [Source, ReadOptions] {
  const path = file === '-' ? undefined : file;
  const name = path ?? 'standard input';
  const options: ReadOptions = {
    ...given({ ...flags }, READ_FLAGS),
    name,
    signal: terminal.signal,
    onNote: (note) => terminal.note(`${name}: ${note}`),
    onProgress({ bytes, totalBytes }) {
      terminal.progress.show(`reading ${name}: ${(bytes / 1e6).toFixed(1)} MB`, totalBytes && bytes / totalBytes);
    },
  };
  checkingFlags(() => checkReadOptions('read', options));
  if (path === undefined && terminal.host.stdin.isTTY) terminal.note('reading standard input; Ctrl-D ends it');
  return [path ?? terminal.host.stdin, options];
}
