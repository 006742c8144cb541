import type { Parameter } from '../../descriptors/descriptor.js';
import { given, paramsOf } from '../../descriptors/params.js';
import type { Model } from '../../engine/model.js';
import { checkDirectedLoops, checkOptions, SETTING_NAMES, type InferenceOptions } from '../../live/options.js';
import { MODELS, type ModelName } from '../../models/registry.js';
import { checkingFlags, flagFor, UsageError } from '../errors.js';
import { usesWeights } from '../flags/input.js';
import type { ModelFlags } from '../flags/model.js';

export interface Sweep {
  readonly parameter: string;
  readonly values: readonly number[];
}

/** What the flags ask to be solved. In a sweep, the model has the first value. */
export interface Setup {
  readonly model: Model;
  readonly options: InferenceOptions;
  readonly sweep: (Sweep & Parameter['sweep']) | undefined;
}

/** Turns flags into a model and its options, or throws a UsageError. It needs no input, so call it before reading. */
export function setUp(name: ModelName, flags: ModelFlags): Setup {
  const descriptor = MODELS[name];
  const parameters = Object.entries(descriptor.parameters);
  for (const [flag, { requiredAs }] of parameters) {
    if (requiredAs === undefined || flags[flag] !== undefined) continue;
    throw new UsageError(`${descriptor.spellings[0]} needs ${flagFor(flag)}, as in ${flagFor(flag)} ${requiredAs}.`);
  }
  const sweep = sweepOf(parameters, flags);
  const common = { ...flags, weighted: usesWeights(flags) };
  // Every value of a sweep makes a model, so that a bad one is refused now.
  const variants = sweep?.values.map((value) => ({ ...common, [sweep.parameter]: value })) ?? [common];
  const [model] = variants.map((values) =>
    checkingFlags(() => descriptor.create(paramsOf(descriptor, values) as never)),
  );
  const options = given(flags, SETTING_NAMES);
  checkingFlags(() => checkOptions(model.name, options, model));
  checkingFlags(() => checkDirectedLoops(model.name, model, flags.loops ?? 2, flags.directed === true));
  return { model, options, sweep };
}

/** For a command that follows one set of parameters. */
export function setUpOne(command: string, name: ModelName, flags: ModelFlags): Setup {
  const setup = setUp(name, flags);
  if (setup.sweep) {
    throw new UsageError(`${command} takes one value of ${flagFor(setup.sweep.parameter)}, not a sweep.`);
  }
  return setup;
}

function sweepOf(parameters: [string, Parameter][], flags: ModelFlags): Setup['sweep'] {
  const [first, second] = parameters.flatMap(([parameter, { sweep }]) => {
    const values = flags[parameter];
    return sweep && Array.isArray(values) ? [{ ...sweep, parameter, values }] : [];
  });
  if (second) {
    const both = `${flagFor(first.parameter)} and ${flagFor(second.parameter)}`;
    throw new UsageError(`${both} are both ranges; sweep one at a time.`);
  }
  return first;
}
