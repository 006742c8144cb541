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

/** Text from a file as a message shows it: short, and with nothing in it that a terminal would obey. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text));
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}
