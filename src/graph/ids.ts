import { show } from './checks.js';
import type { Journal } from './journal.js';

/** `1` and `'1'` name one node, and `'01'` another. Ids always come back as strings. */
export type NodeId = string | number;

/** The one spelling of an id. Small whole numbers stay numbers, which take no heap and hash fast. */
export type NodeKey = string | number;

/** A JavaScript Map holds no more. */
export const MAX_NODES = 2 ** 24 - 1;

/** In place of a node, a slot or a label: there is none. */
export const ABSENT = -1;

const NUMERIC_KEY_DIGITS = 9;
const NUMERIC_KEY_LIMIT = 10 ** NUMERIC_KEY_DIGITS;
const DIGIT_ZERO = 48;

export function checkNodeCount(call: string, count: number): void {
  if (count > MAX_NODES) {
    throw new RangeError(`${call}: a graph holds at most ${MAX_NODES} nodes; remove some, or split the graph.`);
  }
}

export function toKey(call: string, id: unknown, name = 'id'): NodeKey {
  if (typeof id === 'string') return keyOfText(id);
  if (typeof id === 'number' && Number.isFinite(id)) {
    return (id | 0) === id && id >= 0 && id < NUMERIC_KEY_LIMIT ? id | 0 : String(id);
  }
  throw new TypeError(`${call}: ${name} is ${show(id)}; give a string or a finite number.`);
}

function keyOfText(text: string): NodeKey {
  const { length } = text;
  if (length === 0 || length > NUMERIC_KEY_DIGITS || (length > 1 && text.charCodeAt(0) === DIGIT_ZERO)) return text;
  let value = 0;
  for (let at = 0; at < length; at++) {
    const digit = text.charCodeAt(at) - DIGIT_ZERO;
    if (digit < 0 || digit > 9) return text;
    value = value * 10 + digit;
  }
  return value;
}

/** Gives each id a small index, which everything below the public interface calls the node. */
export class IdTable {
  readonly undoesItself = true;
  /** By node; a freed index holds undefined until it is reused. */
  keys: (NodeKey | undefined)[] = [];
  private areKeysLent = false;
  private readonly nodes = new Map<NodeKey, number>();
  private readonly freed: number[] = [];

  constructor(private readonly journal: Journal) {}

  get size(): number {
    return this.nodes.size;
  }

  find(key: NodeKey): number {
    return this.nodes.get(key) ?? ABSENT;
  }

  isAlive(node: number): boolean {
    return this.keys[node] !== undefined;
  }

  keyOf(node: number): NodeKey {
    return this.keys[node] as NodeKey;
  }

  idOf(node: number): string {
    return String(this.keys[node]);
  }

  /** For each node index, its place among the living nodes, or ABSENT. Copies are numbered so, without gaps. */
  places(): Int32Array {
    let next = 0;
    return Int32Array.from(this.keys, (key) => (key === undefined ? ABSENT : next++));
  }

  /** An array in which the present nodes keep their keys for good. It is copied only if one is then removed. */
  lendKeys(): readonly (NodeKey | undefined)[] {
    this.areKeysLent = true;
    return this.keys;
  }

  add(key: NodeKey): number {
    const isReused = this.freed.length > 0;
    const node = this.freed.pop() ?? this.keys.length;
    if (this.journal.isInTrial) this.journal.onUndo(() => this.takeBack(node, isReused));
    this.keys[node] = key;
    this.nodes.set(key, node);
    return node;
  }

  remove(node: number): void {
    const key = this.keyOf(node);
    // Nobody reads lent keys in a trial, and undoing adds this one again at its old index.
    if (this.journal.isInTrial) {
      this.journal.onUndo(() => this.add(key));
    } else if (this.areKeysLent) {
      this.keys = this.keys.slice();
      this.areKeysLent = false;
    }
    this.free(node);
  }

  private free(node: number): void {
    this.nodes.delete(this.keyOf(node));
    this.keys[node] = undefined;
    this.freed.push(node);
  }

  private takeBack(node: number, wasReused: boolean): void {
    this.free(node);
    if (!wasReused) this.keys.length = this.freed.pop() as number;
  }
}
