import { Option, type Command } from 'commander';
import type { Parameter, Values } from '../../descriptors/descriptor.js';
import type { Settings } from '../../engine/settings.js';
import { messageOf } from '../../graph/checks.js';
import { MODEL_NAMES, MODELS, type ModelName } from '../../models/registry.js';
import { flagFor, UsageError } from '../errors.js';
import type { InputFlags } from './input.js';
import { parseGrid, parseList, parseMatrix, parseNumber, parseSweepable, wholeNumber } from './values.js';

/** Beside this, each source of evidence that the descriptor names has the name of a table or an attribute. */
export type EvidenceFlags = Values & { readonly evidenceColumn?: string };

/**
 * What describes a model and its input. Each parameter has a value under its own name, and an array where a number is due
 * asks for a sweep.
 */
export type ModelFlags = EvidenceFlags & Partial<Settings> & InputFlags & { readonly exact?: boolean };

export const MODEL_HELP = MODEL_NAMES.map((name) => MODELS[name].spellings[0]).join(', ');

const EVIDENCE_COLUMN: Parameter = {
  kind: 'word',
  placeholder: 'name',
  help: 'the column of that table which holds the values',
};

/** Adds the flags of one model, or of all for a command whose first argument is MODEL; and the solver's. */
export function addModelFlags(command: Command, only?: ModelName): Command {
  command.optionsGroup('Model:');
  if (only) addOwnFlags(command, only);
  else addEveryModelsFlags(command);
  if (only === 'pairwise') {
    command.optionsGroup('Solver:').addOption(exactOption()).option('--no-exact', MODELS.factors.parameters.exact.help);
  }
  const loops = new Option('--loops <length>', 'treat cycles up to this length exactly: 2 (plain) to 5');
  return command
    .optionsGroup('Solver:')
    .addOption(loops.argParser(parseNumber).hideHelp(only !== undefined && !MODELS[only].correctsLoops))
    .addOption(toleranceOption())
    .option('--damping <share>', 'the share of the old message that each update keeps (default: 0)', parseNumber)
    .option('--max-sweeps <count>', 'give up after this many sweeps over the graph (default: 10000)', parseNumber)
    .option('--seed <number>', 'seeds every random choice (default: 0)', parseNumber);
}

export function toleranceOption(): Option {
  return new Option('--tolerance <number>', 'pass on changes larger than this (default: 1e-6)').argParser(parseNumber);
}

/** Add it before `--no-exact`, which commander would otherwise take for a switch that is on. */
export function exactOption(): Option {
  return new Option('--exact', 'insist on exact marginals, even if they take a few GB');
}

/** Reads the MODEL argument, and refuses flags that belong to other models. */
export function modelNamed(spelling: string, flags: ModelFlags): ModelName {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const name = MODEL_NAMES.find((known) => [known, ...MODELS[known].spellings].map(plain).includes(plain(spelling)));
  if (name === undefined) throw new UsageError(`there is no model "${spelling}"; give one of ${MODEL_HELP}.`);

  for (const [flag, value] of Object.entries(flags)) {
    const owners = ownersOf(flag);
    // Commander sets the opposite of a --no- flag to true when it is absent.
    if (value === undefined || value === true || owners.length === 0 || owners.includes(name)) continue;
    if (flag === 'exact' && name === 'pairwise') continue;
    throw new UsageError(`${flagFor(flag)} belongs to ${spelled(owners, ' and ')}, not to ${spelling}; leave it out.`);
  }
  return name;
}

function addOwnFlags(command: Command, name: ModelName): void {
  for (const [flag, parameter] of flagsOf(name)) {
    const help = parameter.help + (parameter.sweep ? '; FROM:TO:COUNT or a list sweeps it' : '');
    const option = new Option(syntaxOf(flag, parameter), help);
    command.addOption(parameter.kind === 'switch' ? option : option.argParser(parserOf(parameter)));
  }
}

/** Two models may read one flag in different ways, so its value stays text until the model is known. */
function addEveryModelsFlags(command: Command): void {
  const flags = new Map([...MODEL_NAMES.flatMap(parametersOf), ...MODEL_NAMES.flatMap(evidenceFlagsOf)]);
  for (const [flag, parameter] of flags) {
    const owners = ownersOf(flag);
    const helps = owners.map((name) => flagsOf(name).get(flag)?.help);
    const uses = [...new Set(helps)].map((help) => {
      const sharers = owners.filter((_, at) => helps[at] === help);
      return `${spelled(sharers, ', ')}: ${help}`;
    });
    command.option(syntaxOf(flag, parameter), uses.join('; '));
  }
  command.hook('preAction', () => {
    for (const [flag, parameter] of flagsOf(modelNamed(command.args[0], command.opts()))) {
      const text: unknown = command.getOptionValue(flag);
      if (typeof text !== 'string') continue;
      try {
        command.setOptionValue(flag, parserOf(parameter)(text));
      } catch (error) {
        const option = syntaxOf(flag, parameter);
        throw new UsageError(`option '${option}' argument '${text}' is invalid. ${messageOf(error)}`);
      }
    }
  });
}

function flagsOf(name: ModelName): Map<string, Parameter> {
  return new Map([...parametersOf(name), ...evidenceFlagsOf(name)]);
}

function parametersOf(name: ModelName): [string, Parameter][] {
  return Object.entries(MODELS[name].parameters);
}

function evidenceFlagsOf(name: ModelName): [string, Parameter][] {
  const sources = Object.entries(MODELS[name].evidence ?? {}).map(([flag, { help }]): [string, Parameter] => {
    return [flag, { kind: 'word', placeholder: 'source', help }];
  });
  return sources.length === 0 ? [] : [...sources, ['evidenceColumn', EVIDENCE_COLUMN]];
}

function syntaxOf(flag: string, { kind, placeholder = kind }: Parameter): string {
  return kind === 'switch' ? flagFor(flag).replace('--', '--no-') : `${flagFor(flag)} <${placeholder}>`;
}

function parserOf({ kind, limits = [0, Infinity], sweep }: Parameter): (text: string) => unknown {
  switch (kind) {
    case 'number':
      return sweep ? parseSweepable : parseNumber;
    case 'count':
      return (text) => (sweep && /[:,]/.test(text) ? parseGrid(text) : wholeNumber(...limits)(text));
    case 'grid':
      return parseGrid;
    case 'list':
      return parseList;
    case 'matrix':
      return parseMatrix;
    default:
      return String;
  }
}

function ownersOf(flag: string): ModelName[] {
  return MODEL_NAMES.filter((name) => flagsOf(name).has(flag));
}

function spelled(names: readonly ModelName[], separator: string): string {
  return names.map((name) => MODELS[name].spellings[0]).join(separator);
}
