// The ramps differ in lightness or run from blue to orange, and the first four groups have colours of Okabe and Ito,
// so that these can be read with any of the common colour-vision deficiencies.
import { scaleLinear } from 'd3-scale';
import { formatBriefly } from './format.js';
import { likeliestOf, type MarginalDisplay } from './models.js';

export interface Scale<Value = unknown> {
  colorOf(value: Value): string;
  readonly legend:
    | { readonly ramp: readonly string[]; readonly ticks: readonly string[] }
    | { readonly swatches: readonly (readonly [label: string, color: string])[] };
}

export const UNKNOWN = '#566078';

const SEQUENTIAL = ['#474a8f', '#2f7fa6', '#25b394', '#8fdb5c', '#fde84a'];
const DIVERGING = ['#7cc8ff', '#3f86d6', UNKNOWN, '#dc7a2e', '#ffc470'];
/** From the sixth on, each is the colour that looks least like those before it and like `UNKNOWN`. */
// prettier-ignore
const GROUPS = [
  '#56b4e9', '#e69f00', '#009e73', '#cc79a7', '#f2f2f2', '#11ff11', '#9911ff', '#bb3311',
  '#ffff11', '#1166ff', '#ff11dd', '#11ffff', '#77cc55', '#ff1177', '#997733', '#ff88ff',
  '#ffbb99', '#117711', '#7755bb', '#bb2299', '#ddbbff', '#bbdd99', '#99aa99', '#bb66ff',
  '#ff3311', '#ff7777', '#5588dd', '#55ff99', '#338899', '#999911', '#bbee33', '#ff66bb',
];
const SHADES = 128;
/** Values closer than this share of their size differ by the solver's error alone. */
export const SAME_SHARE = 1e-5;

/** Looks up a share from 0 to 1 in a table, which is mixed once. */
function rampOf(stops: readonly string[]): (share: number) => string {
  const blend = scaleLinear(
    stops.map((_, at) => at / (stops.length - 1)),
    stops,
  );
  const shades = Array.from({ length: SHADES + 1 }, (_, shade) => blend(shade / SHADES));
  return (share) => shades[Math.round(Math.min(Math.max(share, 0), 1) * SHADES)];
}

const sequential = rampOf(SEQUENTIAL);
const groupRamps = GROUPS.map((color) => rampOf([UNKNOWN, color]));

export function colorOfClass(index: number): string {
  return GROUPS[index % GROUPS.length];
}

const probabilities: Scale<number> = {
  colorOf: sequential,
  legend: { ramp: SEQUENTIAL, ticks: ['0', '0.5', '1'] },
};

const spins: Scale<number> = {
  colorOf: rampOf(DIVERGING),
  legend: { ramp: DIVERGING, ticks: ['0 down', '0.5', 'up 1'] },
};

const membership: Scale<number> = {
  colorOf: sequential,
  legend: {
    swatches: [
      ['inside', sequential(1)],
      ['outside', sequential(0)],
    ],
  },
};

/** From 0 to the largest value, by square root, since a few hubs would otherwise leave all the rest dark. */
function magnitudes<Value>(values: Iterable<Value>, sizeOf: (value: Value) => number): Scale<Value> {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, sizeOf(value));
  const top = largest || 1;
  return {
    colorOf: (value) => sequential(Math.sqrt(Math.max(0, sizeOf(value)) / top)),
    legend: { ramp: SEQUENTIAL, ticks: [0, top / 4, top].map((tick) => formatBriefly(tick)) },
  };
}

/** From the least value to the greatest. */
function quantities<Value>(values: Iterable<Value>, levelOf: (value: Value) => number): Scale<Value> {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    const level = levelOf(value);
    if (!Number.isNaN(level)) [least, most] = [Math.min(least, level), Math.max(most, level)];
  }
  if (least > most) least = most = 0;
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (most - least <= SAME_SHARE * size) [least, most] = [least - (size || 1) / 2, most + (size || 1) / 2];
  const digits = 3 + Math.max(0, Math.floor(Math.log10(size / (most - least))));
  return {
    colorOf(value) {
      const share = (levelOf(value) - least) / (most - least);
      return Number.isNaN(share) ? UNKNOWN : sequential(share);
    },
    legend: { ramp: SEQUENTIAL, ticks: [least, (least + most) / 2, most].map((tick) => formatBriefly(tick, digits)) },
  };
}

/** The colour of the likeliest class, fading to grey as it comes no likelier than chance. */
function classes(distributions: Iterable<readonly number[]>, noun: string): Scale<readonly number[]> {
  let count = 0;
  for (const { length } of distributions) count = Math.max(count, length);
  return {
    colorOf(distribution) {
      const { length } = distribution;
      const best = likeliestOf(distribution);
      const certainty = length === 1 ? 1 : (distribution[best] * length - 1) / (length - 1);
      return groupRamps[best % groupRamps.length](certainty);
    },
    legend: {
      swatches: [
        ...GROUPS.slice(0, count).map((color, at) => [`${noun} ${at}`, color] as const),
        ['undecided', UNKNOWN],
      ],
    },
  };
}

/** The colouring that a descriptor asks for, fitted to the marginals on show. */
export function scaleOf(
  { kind, levelOf }: MarginalDisplay<unknown>,
  marginals: Iterable<unknown>,
  probe: number,
): Scale {
  if (typeof kind === 'object') return classes(marginals as Iterable<readonly number[]>, kind.classes);
  if (kind === 'magnitude') return magnitudes(marginals, (marginal) => levelOf(marginal, probe));
  if (kind === 'quantity') return quantities(marginals, (marginal) => levelOf(marginal, probe));
  const { colorOf, legend } = { probability: probabilities, spin: spins, membership }[kind];
  return { colorOf: (marginal) => colorOf(levelOf(marginal, probe)), legend };
}
