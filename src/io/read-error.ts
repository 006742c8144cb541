import { messageOf } from '../graph/checks.js';

/** A file that cannot be read. The message gives the file, the line and the cause. */
export class ReadError extends Error {
  override readonly name = 'ReadError';
  readonly file: string;
  /** Counted from 1. Undefined when the fault is not on a line, as for a missing file. */
  readonly line: number | undefined;
  override readonly cause: string;

  constructor(file: string, line: number | undefined, cause: string) {
    super(`${file}${line === undefined ? '' : `, line ${line}`}: ${cause}`);
    this.file = file;
    this.line = line;
    this.cause = cause;
  }
}

/** Why something was refused, without the file or the call that refused it, for a caller who names the place itself. */
export function causeOf(error: unknown): string {
  return error instanceof ReadError ? error.cause : messageOf(error).replace(/^\w+: (events\[\d+\]: )?/, '');
}
