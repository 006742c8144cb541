import type { Undo } from './journal.js';
import { withRoom } from './typed-arrays.js';

const FLAGS_PER_MEMBER_TO_SCAN = 64;

/** A set of small whole numbers that is listed and cleared in time proportional to its members. */
export class IndexSet {
  size = 0;
  /** The first `size` places hold the members, oldest first. */
  members = new Int32Array(16);
  /** By index: 1 for a member. It may be shorter than the largest index asked about. */
  flags = new Uint8Array(16);

  private get isCrowded(): boolean {
    return this.size > this.flags.length / FLAGS_PER_MEMBER_TO_SCAN;
  }

  /** Returns whether the index is new. */
  add(index: number): boolean {
    if (index >= this.flags.length) this.flags = withRoom(this.flags, index + 1);
    if (this.flags[index] === 1) return false;
    if (this.size === this.members.length) this.members = withRoom(this.members, this.size + 1);
    this.flags[index] = 1;
    this.members[this.size++] = index;
    return true;
  }

  /** Makes room for every index below `limit` in one step. */
  reserve(limit: number): void {
    this.flags = withRoom(this.flags, limit);
    this.members = withRoom(this.members, limit);
  }

  /** Makes the members exactly the indices below `limit`, to be popped in the order of memory. */
  fill(limit: number): void {
    this.reserve(limit);
    this.flags.fill(1, 0, limit).fill(0, limit);
    const { members } = this;
    for (let at = 0; at < limit; at++) members[at] = limit - 1 - at;
    this.size = limit;
  }

  has(index: number): boolean {
    return index < this.flags.length && this.flags[index] === 1;
  }

  /** Removes and returns the newest member. The set must not be empty. */
  pop(): number {
    const index = this.members[--this.size];
    this.flags[index] = 0;
    return index;
  }

  /** Sorts the members if there are so many that visiting them in the order of memory repays a scan. */
  sortIfCrowded(): void {
    if (!this.isCrowded) return;
    const { flags, members, size } = this;
    for (let index = 0, count = 0; count < size; index++) {
      members[count] = index;
      count += flags[index];
    }
  }

  checkpoint(): Undo {
    const members = this.size === 0 ? [] : this.members.slice(0, this.size);
    return () => {
      if (this.size > 0) this.clear();
      for (const member of members) this.add(member);
    };
  }

  clear(): void {
    if (this.isCrowded) this.flags.fill(0);
    else for (let at = 0; at < this.size; at++) this.flags[this.members[at]] = 0;
    this.size = 0;
  }
}
