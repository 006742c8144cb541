import { Option, type Command } from 'commander';
import type { Settings } from '../../engine/settings.js';
import { flagFor, UsageError } from '../errors.js';
import { toleranceOption } from './shared.js';
import { LIMITS, parseGrid, parseList, parseMatrix, parseNumber, parseSweepable, wholeNumber } from './values.js';

/** A flag has the name of the parameter that it sets. An array where a number is due asks for a sweep. */
export interface ParameterFlags {
  readonly p?: number | number[];
  readonly components?: string;
  readonly beta?: number | number[];
  readonly field?: number | number[];
  readonly x?: number[];
  readonly eta?: number;
  readonly matrix?: string;
  readonly groups?: number;
  readonly omega?: number[][];
  readonly priors?: number[];
  readonly degreeCorrected?: boolean;
  readonly potential?: number[][];
  readonly prior?: number[];
  readonly mode?: string;
}

export interface EvidenceFlags {
  readonly evidence?: string;
  readonly fields?: string;
  readonly evidenceColumn?: string;
}

export type ModelFlags = ParameterFlags & EvidenceFlags & Partial<Settings> & { readonly weighted?: true };

type OwnFlag = keyof ParameterFlags | keyof EvidenceFlags;

const FLAGS: Record<OwnFlag, [flags: string, help: string, parse?: (text: string) => unknown]> = {
  p: ['--p <probability>', 'the probability that an edge is occupied', parseSweepable],
  components: ['--components <scope>', 'largest (the default), or all to count every component rich in cycles'],
  beta: ['--beta <number>', 'the inverse temperature', parseSweepable],
  field: ['--field <number>', 'the field on every node (default: 0)', parseSweepable],
  x: ['--x <grid>', 'where to take the density: FROM:TO:COUNT, or a list such as -1,0,1', parseGrid],
  eta: ['--eta <width>', 'the half-width of the smoothing (default: 0.05)', parseNumber],
  matrix: ['--matrix <name>', 'adjacency (the default) or laplacian'],
  groups: [
    '--groups <count>',
    `the number of groups, up to ${LIMITS.groups} (default: chosen for you)`,
    wholeNumber(1, LIMITS.groups),
  ],
  omega: [
    '--omega <matrix>',
    'edge probabilities by group, such as 0.05,0.01/0.01,0.05 (default: learned)',
    parseMatrix,
  ],
  priors: ['--priors <list>', 'the shares of the groups, such as 0.7,0.3', parseList],
  degreeCorrected: ['--no-degree-corrected', 'use the plain block model'],
  potential: ['--potential <matrix>', 'the table of every edge, such as 0.9,0.1/0.1,0.9', parseMatrix],
  prior: ['--prior <list>', "every node's weight for each state, such as 0.8,0.2", parseList],
  mode: ['--mode <name>', 'sum (the default) for marginals, or max for the likeliest assignment'],
  evidence: ['--evidence <source>', 'known nodes: the name of a node attribute, or a table of ids and values'],
  fields: ['--fields <source>', "each node's own field: the name of a node attribute, or a table"],
  evidenceColumn: ['--evidence-column <name>', 'the column of that table which holds the values'],
};

interface ModelEntry {
  readonly title: string;
  /** As MODEL on the command line. The library's name is understood too. */
  readonly spellings: readonly string[];
  readonly flags: readonly OwnFlag[];
  /** The flags that it cannot do without, each with a likely value. */
  readonly needs: Partial<Record<OwnFlag, string>>;
  readonly takesWeights: boolean;
}

const EVIDENCE = ['evidence', 'evidenceColumn'] as const;

/** By the library's name for the model. */
export const MODELS = {
  giantComponent: {
    title: 'Giant component',
    spellings: ['giant-component'],
    flags: ['components'],
    needs: {},
    takesWeights: false,
  },
  percolation: {
    title: 'Percolation',
    spellings: ['percolation'],
    flags: ['p', 'components'],
    needs: { p: '0.3' },
    takesWeights: true,
  },
  ising: {
    title: 'Ising model',
    spellings: ['ising'],
    flags: ['beta', 'field', 'fields', ...EVIDENCE],
    needs: { beta: '0.3' },
    takesWeights: true,
  },
  nonBacktracking: {
    title: 'Non-backtracking eigenvalue',
    spellings: ['threshold'],
    flags: [],
    needs: {},
    takesWeights: false,
  },
  spectrum: {
    title: 'Spectrum',
    spellings: ['spectrum'],
    flags: ['x', 'eta', 'matrix'],
    needs: { x: '-4:4:81' },
    takesWeights: true,
  },
  blockModel: {
    title: 'Communities',
    spellings: ['communities'],
    flags: ['groups', 'omega', 'priors', 'degreeCorrected', ...EVIDENCE],
    needs: {},
    takesWeights: false,
  },
  pairwise: {
    title: 'Pairwise model',
    spellings: ['pairwise', 'marginals'],
    flags: ['potential', 'prior', 'mode', ...EVIDENCE],
    needs: { potential: '0.9,0.1/0.1,0.9' },
    takesWeights: true,
  },
} satisfies Record<string, ModelEntry>;

export type ModelName = keyof typeof MODELS;

const NAMES = Object.keys(MODELS) as ModelName[];

export const MODEL_HELP = NAMES.map((name) => MODELS[name].spellings[0]).join(', ');

/** Adds the flags of one model, or of all for a command that takes MODEL; and the solver's. */
export function addModelFlags(command: Command, only?: ModelName): Command {
  const own = new Set<OwnFlag>((only ? [only] : NAMES).flatMap((name) => MODELS[name].flags));
  command.optionsGroup('Model:');
  for (const name of Object.keys(FLAGS) as OwnFlag[]) {
    if (!own.has(name)) continue;
    const [flags, help, parse] = FLAGS[name];
    const sweeps = only && parse === parseSweepable ? '; FROM:TO:COUNT or a list sweeps it' : '';
    const option = new Option(flags, only ? help + sweeps : `${ownersOf(name).join(', ')}: ${help}`);
    command.addOption(parse ? option.argParser(parse) : option);
  }
  const loops = new Option('--loops <length>', 'treat cycles up to this length exactly: 2 (plain) to 5');
  return command
    .optionsGroup('Solver:')
    .addOption(loops.argParser(parseNumber).hideHelp(only === 'nonBacktracking' || only === 'blockModel'))
    .addOption(toleranceOption())
    .option('--damping <share>', 'the share of the old message that each update keeps (default: 0)', parseNumber)
    .option('--max-sweeps <count>', 'give up after this many sweeps over the graph (default: 10000)', parseNumber)
    .option('--seed <number>', 'seeds every random choice (default: 0)', parseNumber);
}

/** Reads the MODEL argument, and refuses flags that belong to other models. */
export function modelNamed(spelling: string, flags: ModelFlags): ModelName {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const name = NAMES.find((known) => [known, ...MODELS[known].spellings].map(plain).includes(plain(spelling)));
  if (name === undefined) throw new UsageError(`there is no model "${spelling}"; give one of ${MODEL_HELP}.`);

  for (const flag of Object.keys(FLAGS) as OwnFlag[]) {
    // Commander sets the opposite of a --no- flag to true when it is absent.
    if (flags[flag] === undefined || flags[flag] === true || takes(name, flag)) continue;
    const owners = ownersOf(flag).join(' and ');
    throw new UsageError(`${flagFor(flag)} belongs to ${owners}, not to ${spelling}; leave it out.`);
  }
  return name;
}

function takes(name: ModelName, flag: OwnFlag): boolean {
  return (MODELS[name] as ModelEntry).flags.includes(flag);
}

function ownersOf(flag: OwnFlag): string[] {
  return NAMES.filter((name) => takes(name, flag)).map((name) => MODELS[name].spellings[0]);
}
