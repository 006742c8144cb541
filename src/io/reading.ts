import type { Settings } from './options.js';
import { ReadError } from './read-error.js';
import { TimeSpan } from './values/time-span.js';
import { counted, visible } from './wording.js';

/** One pass over one input: its name, its settings, and the way to tell the user about it. */
export class Reading {
  readonly notes: string[] = [];
  /** The path of what is being read inside an archive or a workbook. */
  member: string | undefined;
  /** The part of the `member` option that is still to be found, inside the member that has been entered. */
  memberToFind: string | undefined;
  /** Present if the span of the file's times is wanted. */
  readonly span: TimeSpan | undefined;
  private readonly tallies = new Map<string, { count: number; line: number; noun: string }>();

  constructor(
    readonly name: string,
    readonly settings: Settings,
  ) {
    this.memberToFind = settings.member;
    this.span = settings.timeSpan ? new TimeSpan((text) => this.note(text)) : undefined;
  }

  /** The name whose extension hints at the format. */
  get fileName(): string {
    return this.member ?? this.name;
  }

  /** The same input with no one to hear its notes, for a trial that may come to nothing. */
  get silent(): Reading {
    return Object.assign(new Reading(this.name, { ...this.settings, onNote: undefined }), { member: this.member });
  }

  enter(member: string): void {
    const { memberToFind } = this;
    this.member = this.member === undefined ? member : `${this.member}/${member}`;
    this.memberToFind = memberToFind?.startsWith(`${member}/`) ? memberToFind.slice(member.length + 1) : undefined;
  }

  fail(line: number | undefined, cause: string): never {
    const file = this.member === undefined ? this.name : `${this.name}/${visible(this.member)}`;
    throw new ReadError(file, line, visible(cause));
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

  /** Turns the tallies into notes. */
  finish(): void {
    for (const [sentence, { count, line, noun }] of this.tallies) {
      this.note(`${sentence.replace('#', counted(count, noun))} (${count > 1 ? 'first ' : ''}on line ${line})`);
    }
    this.tallies.clear();
  }
}
