import type { Model } from '../../engine/model.js';
import { checkOptions, SETTING_NAMES, type InferenceOptions } from '../../live/options.js';
import { modelByName } from '../../models/registry.js';
import { checkingFlags, flagFor, UsageError } from '../errors.js';
import { MODELS, type ModelFlags, type ModelName } from '../flags/model.js';

const SWEEPABLE = ['p', 'beta', 'field'] as const;
const NOT_PARAMETERS: readonly string[] = ['evidence', 'fields', 'evidenceColumn'];

export interface Sweep {
  readonly parameter: (typeof SWEEPABLE)[number];
  readonly values: readonly number[];
}

/** What the flags ask to be solved. In a sweep, the model has the first value. */
export interface Setup {
  readonly model: Model;
  readonly options: InferenceOptions;
  readonly sweep: Sweep | undefined;
}

/** Turns flags into a model and its options, or throws a UsageError. It needs no input, so call it before reading. */
export function setUp(name: ModelName, flags: ModelFlags): Setup {
  for (const [flag, example] of Object.entries(MODELS[name].needs)) {
    if (flags[flag as keyof ModelFlags] !== undefined) continue;
    throw new UsageError(`${MODELS[name].spellings[0]} needs ${flagFor(flag)}, as in ${flagFor(flag)} ${example}.`);
  }
  const params = paramsOf(name, flags);
  const sweep = sweepOf(flags);
  const variants = sweep?.values.map((value) => ({ ...params, [sweep.parameter]: value })) ?? [params];
  const [model] = variants.map((variant) => checkingFlags(() => modelByName(name, name, variant)));
  return { model, options: solverOptions(flags, model), sweep };
}

/** For a command that follows one set of parameters. */
export function setUpOne(command: string, name: ModelName, flags: ModelFlags): Setup {
  const setup = setUp(name, flags);
  if (setup.sweep) throw new UsageError(`${command} takes one value of --${setup.sweep.parameter}, not a sweep.`);
  return setup;
}

function solverOptions(flags: ModelFlags, model: Model): InferenceOptions {
  const options = given(flags, SETTING_NAMES);
  checkingFlags(() => checkOptions(model.name, options, model));
  return options;
}

function given(flags: ModelFlags, names: readonly (keyof ModelFlags)[]): Record<string, unknown> {
  return Object.fromEntries(names.map((name) => [name, flags[name]]).filter(([, value]) => value !== undefined));
}

function paramsOf(name: ModelName, flags: ModelFlags): Record<string, unknown> {
  const { flags: own, takesWeights } = MODELS[name];
  return {
    ...(name === 'spectrum' && { eta: 0.05 }),
    ...(name === 'pairwise' && { states: flags.potential?.length }),
    ...(takesWeights && given(flags, ['weighted'])),
    ...given(
      flags,
      own.filter((flag) => !NOT_PARAMETERS.includes(flag)),
    ),
  };
}

function sweepOf(flags: ModelFlags): Sweep | undefined {
  const [parameter, second] = SWEEPABLE.filter((name) => Array.isArray(flags[name]));
  if (second) throw new UsageError(`--${parameter} and --${second} are both ranges; sweep one at a time.`);
  return parameter && { parameter, values: flags[parameter] as number[] };
}
