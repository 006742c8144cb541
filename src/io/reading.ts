import { ReadError } from './read-error.js';
import type { Settings } from './options.js';
import { counted, visible } from './wording.js';

/** One pass over one input: its name, its settings, and the way to tell the user about it. */
export class Reading {
  readonly notes: string[] = [];
  private readonly tallies = new Map<string, { count: number; line: number; noun: string }>();

  constructor(
    readonly name: string,
    readonly settings: Settings,
  ) {}

  fail(line: number | undefined, cause: string): never {
    throw new ReadError(this.name, line, visible(cause));
  }

  note(note: string): void {
    if (this.notes.includes(note)) return;
    this.notes.push(note);
    this.settings.onNote?.(note);
  }

  /** Counts something that may happen on many lines, for one note at the end. `#` stands for the count and noun. */
  tally(sentence: string, noun: string, line: number): void {
    const tally = this.tallies.get(sentence);
    if (tally) tally.count++;
    else this.tallies.set(sentence, { count: 1, line, noun });
  }

  finish(): void {
    for (const [sentence, { count, line, noun }] of this.tallies) {
      this.note(`${sentence.replace('#', counted(count, noun))} (${count > 1 ? 'first ' : ''}on line ${line})`);
    }
    this.tallies.clear();
  }
}
