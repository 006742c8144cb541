import { toKey, type NodeId } from '../../graph/ids.js';
import { grown } from '../../graph/typed-arrays.js';

/** Whole-number ids below this are looked up in an array, which is several times faster than a Map. */
const DIRECT_IDS = 2 ** 25;

/**
 * Numbers ids in order of first appearance, faster than the graph's own table since it never forgets one.
 * `7` and `'7'` are one id, and `'007'` is another.
 */
export class IdIndex {
  readonly ids: NodeId[] = [];
  /** Index + 1, so that 0 means absent. */
  private direct = new Int32Array(1024);
  private readonly others = new Map<NodeId, number>();

  /** -1 if the id is new. */
  find(id: NodeId): number {
    const key = toKey('read', id);
    if (typeof key === 'string' || key >= DIRECT_IDS) return this.others.get(key) ?? -1;
    return key < this.direct.length ? this.direct[key] - 1 : -1;
  }

  /** Writes the index of each of the first `count` ids to `found`, or -1 if it takes `find` to tell. */
  findSmall(ids: Int32Array, count: number, found: Int32Array): void {
    const { direct } = this;
    for (let at = 0; at < count; at++) found[at] = ids[at] < direct.length ? direct[ids[at]] - 1 : -1;
  }

  /** Adds an id that `find` did not find. */
  add(id: NodeId): number {
    const key = toKey('read', id);
    const index = this.ids.length;
    this.ids.push(key);
    if (typeof key === 'string' || key >= DIRECT_IDS) this.others.set(key, index);
    else {
      if (key >= this.direct.length) this.direct = grown(this.direct, 2 ** (32 - Math.clz32(key)));
      this.direct[key] = index + 1;
    }
    return index;
  }
}
