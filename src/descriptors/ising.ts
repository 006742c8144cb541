import { show } from '../graph/checks.js';
import { ising, type IsingTypes } from '../index.js';
import { KNOWN_NODES, oneNumber } from './common.js';
import type { Cell, Descriptor, Table } from './descriptor.js';

const SPINS = new Map<unknown, number>([
  ...[1, '+', '+1', 'up', 'true', true].map((spelling) => [spelling, 1] as const),
  ...[-1, '-', 'down', 'false', false].map((spelling) => [spelling, -1] as const),
]);

export const ISING: Descriptor<IsingTypes> = {
  title: 'Ising model',
  spellings: ['ising'],
  command: {
    name: 'ising',
    summary: 'magnetization and free energy of the Ising model',
    description: "The Ising model: each spin's probability of being up, the magnetization and the Bethe free energy.",
    examples: [
      ['One temperature, in a field', 'ising network.gml --beta 0.3 --field -0.1'],
      ['The magnetization curve', 'ising network.gml --beta 0:1:41 --plot curve.svg'],
      ['Signed couplings, and some spins pinned', 'ising ratings.csv --weighted --beta 0.1 --evidence known.csv'],
    ],
  },
  create: ising,
  parameters: {
    beta: {
      kind: 'number',
      help: 'the inverse temperature',
      requiredAs: '0.3',
      sweep: { axis: 'inverse temperature beta', critical: 'criticalBeta' },
      slider: { label: 'Inverse temperature β', min: 0, max: 1, step: 0.005 },
    },
    field: {
      kind: 'number',
      help: 'the field on every node (default: 0)',
      sweep: { axis: 'field' },
      slider: { label: 'Field h', min: -1, max: 1, step: 0.01 },
    },
  },
  startingValues: () => ({ beta: 0.35 }),
  takesWeights: true,
  correctsLoops: true,
  isChecked: true,
  evidence: {
    evidence: { help: KNOWN_NODES, reader: spinReader },
    fields: {
      help: "each node's own field: the name of a node attribute, or a table",
      reader: () => (field) => ({ field }),
    },
  },
  marginal: {
    ...oneNumber('probability'),
    meaning: 'probability of spin up',
    kind: 'spin',
    pins: () => [
      { label: 'up', evidence: 1 },
      { label: 'down', evidence: -1 },
    ],
  },
  headline: { key: 'magnetization', label: 'Magnetization', range: [0, 1] },
  details: ({ energy, entropy }) => ({ Energy: energy, Entropy: entropy }),
};

function spinOf(cell: Cell): number | undefined {
  return SPINS.get(typeof cell === 'string' ? cell.toLowerCase() : cell);
}

function spinReader({ classes, note }: Table<unknown>): (cell: Cell) => unknown {
  if (classes.length === 2 && classes.every((cell) => cell === 0 || cell === 1)) {
    note('1 is spin up, and 0 is spin down');
    return (cell) => (cell === 1 ? 1 : -1);
  }
  if (classes.length === 2 && classes.every((cell) => typeof cell === 'string' && spinOf(cell) === undefined)) {
    note(`${show(classes[0])} is spin up, and ${show(classes[1])} is spin down`);
    return (cell) => (cell === classes[0] ? 1 : -1);
  }
  return (cell) => {
    // Beside 1 and -1, 0 is the usual way to write "not known".
    if (spinOf(cell) !== undefined || (cell === 0 && classes.length > 1)) return spinOf(cell);
    throw new Error(`${show(String(cell))} is not a spin; give 1 or -1, up or down, or pass fields with --fields.`);
  };
}
