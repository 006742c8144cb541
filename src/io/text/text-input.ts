import { LIMITS } from '../limits.js';
import { Unpacker } from '../packing/unpacker.js';
import type { Reading } from '../reading.js';
import { counted } from '../wording.js';
import { countLineEnds, decode, type Block } from './decode.js';
import type { Origin } from './source.js';

export const SAMPLE_LENGTH = 65_536;

/** The start of the input, from which its format and layout are judged. */
export interface Sample {
  /** Whole lines, unless the first line alone is longer than a sample. */
  readonly text: string;
  /** Whether it is all of the input. */
  readonly complete: boolean;
  /** Whether a judge who is unsure may wait for more. */
  readonly mayWait: boolean;
}

/** The text of one input, which can be looked at before it is read. */
export class TextInput {
  private closed = false;
  private readonly bytes: Unpacker;
  private readonly source: AsyncGenerator<Block, void, undefined>;
  private head = '';
  private ended = false;
  /** Ends the read that is waiting on the source, if any. */
  private interrupt: (reason: unknown) => void = () => {};

  constructor(
    origin: Origin,
    private readonly reading: Reading,
  ) {
    reading.settings.signal?.throwIfAborted();
    this.bytes = new Unpacker(origin, reading);
    this.source = decode(this.bytes.open(), reading);
    reading.settings.signal?.addEventListener('abort', this.close);
  }

  readonly close = (): void => {
    if (this.closed) return;
    this.closed = true;
    this.reading.settings.signal?.removeEventListener('abort', this.close);
    this.interrupt(this.closingReason());
    this.bytes.close();
    this.source.return().catch(() => {});
  };

  /**
   * Shows `judge` the start of the input. A `live` judge is asked as soon as there is a line, and again with each
   * further one for as long as it answers undefined; any other sees a full sample.
   */
  async judge<Verdict>(live: boolean, judge: (sample: Sample) => Verdict | undefined): Promise<Verdict> {
    for (let wanted = SAMPLE_LENGTH, judged = 0; ; await this.extendHead()) {
      const full = this.ended || this.head.length >= wanted;
      if (!full && !live) continue;
      const lines = this.ended ? this.head : this.head.slice(0, this.head.lastIndexOf('\n') + 1);
      if (!full && lines.length === judged) continue;
      judged = lines.length;
      if (full && !this.ended && wanted < LIMITS.rowLength && hasFewRows(lines)) {
        wanted *= 4;
        continue;
      }
      const isOneLongLine = full && lines.trim() === '';
      const verdict = judge({ text: isOneLongLine ? this.head : lines, complete: this.ended, mayWait: !full });
      if (verdict !== undefined) return verdict;
    }
  }

  /** The whole text, cut anywhere. */
  async *blocks(): AsyncGenerator<Block, void, undefined> {
    const head = this.head;
    this.head = '';
    yield { text: head, line: 1 };
    for (let block = await this.next(); block; block = await this.next()) yield block;
  }

  /** The whole text, in blocks that each end with a line end. */
  async *lineBlocks(maxLength: number): AsyncGenerator<Block, void, undefined> {
    let unfinished = '';
    let last: Block = { text: '', line: 1 };
    for await (const { text, line } of this.blocks()) {
      const firstEnd = text.indexOf('\n');
      if (unfinished.length + (firstEnd < 0 ? text.length : firstEnd) > maxLength) {
        this.reading.fail(line, `the line is longer than the limit of ${counted(maxLength, 'character')}`);
      }
      const cut = firstEnd < 0 ? 0 : text.lastIndexOf('\n') + 1;
      if (cut > 0) {
        yield { text: [unfinished, text.slice(0, cut)].join(''), line };
        unfinished = '';
      }
      unfinished += text.slice(cut);
      last = { text, line };
    }
    if (unfinished) yield { text: `${unfinished}\n`, line: last.line + countLineEnds(last.text) };
  }

  /** Calls `visit` with each line, trimmed. Gives the number of the last line. */
  async eachLine(visit: (text: string, line: number) => void): Promise<number> {
    let last = 1;
    for await (const block of this.lineBlocks(LIMITS.lineLength)) {
      linesOf(block).forEach((text, offset) => visit(text.trim(), (last = block.line + offset)));
    }
    return last;
  }

  private async extendHead(): Promise<void> {
    this.head += (await this.next())?.text ?? '';
  }

  private async next(): Promise<Block | undefined> {
    if (this.closed) throw this.closingReason();
    const next = await new Promise<IteratorResult<Block, void>>((resolve, reject) => {
      this.interrupt = reject;
      this.source.next().then(resolve, reject);
    });
    this.ended = next.done === true;
    return next.value ?? undefined;
  }

  private closingReason(): unknown {
    return this.reading.settings.signal?.reason ?? new Error(`${this.reading.name} is closed`);
  }
}

/** A sample may hold little but comments, or only the first long rows of a matrix. */
function hasFewRows(lines: string): boolean {
  return (lines.match(/^[ \t]*[^\s#%]/gm)?.length ?? 0) < 4;
}

/** Opens the input for `read`, and lets go of it however that ends. */
export async function withInput<Result>(
  origin: Origin,
  reading: Reading,
  read: (input: TextInput, reading: Reading) => Promise<Result>,
): Promise<Result> {
  const input = new TextInput(origin, reading);
  try {
    return await read(input, reading);
  } finally {
    input.close();
  }
}

export function linesOf(block: Block): string[] {
  return block.text.slice(0, -1).split('\n');
}
