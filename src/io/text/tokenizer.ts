import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { counted } from '../wording.js';
import { countLineEnds } from './decode.js';
import type { TextInput } from './text-input.js';

/** Cuts text that arrives in pieces into tokens, for the formats in which a line end is just a blank. */
export class Tokenizer {
  private line = 1;
  private lastTokenLine = 1;
  private pending = '';
  /** A long token is scanned again only when it has doubled, which keeps the work linear. */
  private rescanAt = 0;

  constructor(
    /** Global. It matches a lone line end, and any unfinished token up to the end of the text. `visit` may change it. */
    public pattern: RegExp,
    private readonly reading: Reading,
    private readonly visit: (token: string, line: number) => void,
  ) {}

  /** Gives the line of the last token. */
  async readAll(input: TextInput): Promise<number> {
    for await (const { text } of input.blocks()) {
      this.pending += text;
      if (this.pending.length >= this.rescanAt) this.scan(this.pending, false);
    }
    this.scan(this.pending, true);
    return this.lastTokenLine;
  }

  readLine(text: string, line: number): void {
    this.line = line;
    this.scan(text, true);
  }

  private scan(text: string, last: boolean): void {
    this.pending = '';
    for (let at = 0; ;) {
      const { pattern } = this;
      pattern.lastIndex = at;
      const match = pattern.exec(text);
      if (!match) break;
      at = pattern.lastIndex;
      const token = match[0];
      if (token.length > LIMITS.tokenLength) {
        const limit = counted(LIMITS.tokenLength, 'character');
        this.reading.fail(this.line, `a value is longer than the limit of ${limit}; is a quote left open?`);
      }
      if (token === '\n') this.line++;
      else if (!last && at === text.length) this.pending = token;
      else {
        this.visit(token, (this.lastTokenLine = this.line));
        // Only a string or a comment can span lines.
        if (token[0] === '"' || token[0] === '/') this.line += countLineEnds(token);
      }
    }
    this.rescanAt = Math.min(2 * this.pending.length, LIMITS.tokenLength + 1);
  }
}
