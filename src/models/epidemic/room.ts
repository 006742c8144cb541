import { show } from '../../graph/checks.js';
import type { Contact } from '../../graph/events.js';
import { ABSENT, toKey } from '../../graph/ids.js';
import { messageNumbers, type Meetings } from './meetings.js';
import { stepOf } from './params.js';

/** docs/epidemics.md states both limits. This one is for a person's histories, times the people that they met. */
export const MOST_CELLS = 2 ** 23;
const MOST_MESSAGE_NUMBERS = 2 ** 27;

/** A history is a step of infection and a later one of recovery, or never being infected. */
export function historiesOver(steps: number): number {
  return ((steps + 1) * (steps + 2)) / 2 + 1;
}

/** What a batch adds to one person. */
interface Gain {
  readonly node: number;
  partners: number;
  readonly steps: Set<number>;
  /** By the partner whose id sorts later. */
  readonly pairSteps: Map<string, number[]>;
}

/** Refuses the first contact of a batch with which the tables would no longer fit. */
export class RoomCheck {
  private readonly gains = new Map<string, Gain>();
  private numbers: number;

  /** `mostSteps` is how many steps the window can hold at once, or Infinity without one. */
  constructor(
    private readonly held: Meetings,
    private readonly mostSteps: number,
  ) {
    this.numbers = held.messageNumbers;
  }

  add(call: string, { source, target, time }: Contact): void {
    const { held } = this;
    const [id, otherId] = source < target ? [String(source), String(target)] : [String(target), String(source)];
    const step = stepOf(time, held.step);
    const [one, other] = [this.gainOf(id), this.gainOf(otherId)];
    const pair = held.pairOf(one.node, other.node);
    const added = one.pairSteps.get(otherId) ?? [];
    if (pair?.metIn(step) || added.includes(step)) return;

    const before = (pair?.stepCount ?? 0) + added.length;
    added.push(step);
    one.pairSteps.set(otherId, added);
    this.grow(call, id, one, step, before === 0);
    this.grow(call, otherId, other, step, before === 0);
    if (before < this.mostSteps) this.numbers += messageNumbers(before + 1) - messageNumbers(before);
    if (this.numbers > MOST_MESSAGE_NUMBERS) this.refuse(call, 'the messages would take over 1 GiB');
  }

  private gainOf(id: string): Gain {
    let gain = this.gains.get(id);
    if (gain === undefined) {
      const { ids, links } = this.held.graph;
      const node = ids.find(toKey('', id));
      gain = { node, partners: node === ABSENT ? 0 : links.degree[node], steps: new Set(), pairSteps: new Map() };
      this.gains.set(id, gain);
    }
    return gain;
  }

  private grow(call: string, id: string, gain: Gain, step: number, isNewPartner: boolean): void {
    const known = this.held.stepsOf(gain.node);
    if (isNewPartner) gain.partners++;
    if (!known.has(step)) gain.steps.add(step);
    const steps = Math.min(known.steps.length + gain.steps.size, this.mostSteps);
    if (gain.partners * historiesOver(steps) <= MOST_CELLS) return;
    const partners = gain.partners === 1 ? 'one person' : `${gain.partners} people`;
    this.refuse(call, `${show(id)} would meet ${partners} in ${steps} different steps`);
  }

  private refuse(call: string, reason: string): never {
    const window = this.mostSteps === Infinity ? 'a window' : 'a shorter window';
    throw new RangeError(`${call}: the tables would not fit, as ${reason}; give a longer step, or ${window}.`);
  }
}
