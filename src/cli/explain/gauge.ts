// A marginal may be a list or a record. An explanation follows one number of it, so that a push has a direction.
import { likeliestOf } from '../../descriptors/common.js';
import type { Cell, Descriptor } from '../../descriptors/descriptor.js';
import { isRecord } from '../../graph/checks.js';
import { quote } from '../../io/wording.js';
import { readable, readableTime } from '../output/text.js';

/** The user's words for the classes or spins, by the number that stands for each in evidence. */
export type ClassNames = ReadonlyMap<number, string>;

export interface Gauge {
  /** The node's result, as a clause: "its probability of state 1 is 0.93". */
  readonly statement: string;
  levelOf(marginal: unknown): number;
  describe(marginal: unknown): string;
  describeEvidence(evidence: unknown): string;
}

type Scale = Omit<Gauge, 'statement'>;

export function classNames(
  { marginal: { kind } }: Descriptor,
  cells: ReadonlyMap<string, Cell>,
  evidence: ReadonlyMap<string, unknown> = new Map(),
): ClassNames {
  const names = new Map<number, string>();
  if (kind !== 'spin' && typeof kind === 'string') return names;
  for (const [id, cell] of cells) {
    const value = evidence.get(id);
    const isPlain = cell === value || (kind === 'spin' && /^([-+]1?|0|up|down)$/i.test(String(cell)));
    if (typeof value === 'number' && !isPlain && !names.has(value)) names.set(value, String(cell));
  }
  return names;
}

/** Four digits, or as many more as it takes to tell a probability from certainty. */
export function brief(value: number): string {
  const nines = value > 0.999 && value < 1 ? Math.floor(-Math.log10(1 - value)) : 0;
  if (nines > 0) return nines < 8 ? String(Number(value.toFixed(nines + 2))) : 'nearly 1';
  return readable(Math.abs(value) >= 1000 ? value : Number(value.toPrecision(4)));
}

/** For a node with this marginal: it follows the node's likeliest class, or the point where its density is highest. */
export function gaugeFor(
  { title, marginal: display }: Descriptor,
  marginal: unknown,
  params: object,
  names: ClassNames,
  states?: readonly string[],
): Gauge {
  const { kind, meaning } = display;
  const named = (plain: string, value: number): string => {
    const name = names.get(value);
    return name === undefined ? plain : `${plain} (${quote(name)})`;
  };
  const spin = (value: number): string => named(value > 0 ? 'spin up' : 'spin down', value);
  function nameOf(value: number): string {
    if (typeof kind !== 'object') return kind === 'spin' ? spin(value) : readable(value);
    return states ? quote(states[value]) : named(`${kind.classes} ${value}`, value);
  }
  const following = (levelOf: Gauge['levelOf']): Scale => ({
    levelOf,
    describe: (other) => (Number.isNaN(levelOf(other)) ? '-' : brief(levelOf(other))),
    describeEvidence: (evidence) => (typeof evidence === 'number' ? nameOf(evidence) : spelled(evidence)),
  });

  const stating = (what: string, scale: Scale): Gauge => ({
    ...scale,
    statement: `its ${what} is ${scale.describe(marginal)}`,
  });

  const peak = Array.isArray(marginal) ? likeliestOf(marginal) : 0;
  if (typeof kind === 'object') {
    const isMax = Reflect.get(params, 'mode') === 'max';
    const scale = following((other) => (other as number[])[peak] ?? NaN);
    return stating(`${isMax ? 'max-marginal' : 'probability'} of ${nameOf(peak)}`, scale);
  }
  const plain = following((other) => display.levelOf(other, peak));
  if (kind === 'spin') {
    const side = plain.levelOf(marginal) < 0.5 ? -1 : 1;
    const levelOf = (other: unknown): number => (side > 0 ? plain.levelOf(other) : 1 - plain.levelOf(other));
    return stating(`probability of ${spin(side)}`, following(levelOf));
  }
  const scale: Scale = { ...plain, describe: (other) => display.describe?.(other, brief) ?? plain.describe(other) };
  if (kind === 'membership') {
    return { ...scale, statement: `it is ${scale.describe(marginal)} the ${title.toLowerCase()}` };
  }
  const grid: unknown = Reflect.get(params, 'x');
  return stating(Array.isArray(grid) ? `${meaning} = ${readable(grid[peak])}` : meaning, scale);
}

function spelled(evidence: unknown): string {
  if (Array.isArray(evidence) && evidence.every(isRecord)) {
    return evidence.map(({ result, time }) => `${readable(result)} at ${readableTime(Number(time))}`).join(', ');
  }
  if (!isRecord(evidence) || Array.isArray(evidence)) return readable(evidence);
  return Object.entries(evidence)
    .map(([name, value]) => `${name} ${readable(value)}`)
    .join(', ');
}
