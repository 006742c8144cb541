import type { Model } from '../../engine/model.js';
import { checkNumber, checkRecord, checkSwitch, isRecord, messageOf, show } from '../../graph/checks.js';
import {
  unchanged,
  type AnyDefinition,
  type CustomTypes,
  type ModelDefinition,
  type RuleValue,
  type Widened,
} from './definition.js';
import { CustomKernel } from './kernel.js';
import { layoutOf } from './shape.js';

const REQUIRED_FUNCTIONS = ['combine', 'send'];
const OPTIONAL_FUNCTIONS = ['receive', 'marginal', 'summary', 'checkParams', 'checkEvidence'];
const SWITCHES = ['monotone', 'bothWays'];
const KEYS = ['name', 'defaults', 'initial', 'identity', ...SWITCHES, ...REQUIRED_FUNCTIONS, ...OPTIONAL_FUNCTIONS];

function checkDefinition(definition: unknown): AnyDefinition {
  const given = checkRecord('defineModel', 'the definition', definition, KEYS);
  const demand = (key: string, isMet: boolean, remedy: string): void => {
    if (!isMet) throw new TypeError(`defineModel: ${key} is ${show(given[key])}; give ${remedy}.`);
  };
  demand('name', typeof given.name === 'string' && given.name !== '', 'a name for the model');
  demand('defaults', isRecord(given.defaults), 'an object with a default for each parameter');
  for (const key of ['initial', 'identity']) demand(key, given[key] !== undefined, 'a number or an array of numbers');
  for (const key of SWITCHES) checkSwitch('defineModel', key, given[key]);
  for (const key of [...REQUIRED_FUNCTIONS, ...OPTIONAL_FUNCTIONS.filter((name) => given[name] !== undefined)]) {
    demand(key, typeof given[key] === 'function', 'a function');
  }
  // V8 takes the functions of a prototype for constants, and so can inline those of several rules at one call.
  return Object.create({ ...given, receive: given.receive ?? unchanged }) as AnyDefinition;
}

/** An inference freezes what it holds, and could not see a change in an object that it shared with the caller. */
function copied<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copied) as Value;
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copied(item)])) as Value;
  if (value instanceof Set) return new Set(value) as Value;
  // A Buffer's own `slice` would share the memory.
  if (ArrayBuffer.isView(value) && 'length' in value) return Uint8Array.prototype.slice.call(value) as Value;
  if (!isRecord(value)) return value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== Object.prototype && prototype !== null) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copied(item)]));
  return Object.setPrototypeOf(copy, prototype) as Value;
}

/** Puts the name of the call before whatever a user's check throws. */
function checkedBy<Value>(call: string, value: Value, check: (value: Value) => void): Value {
  try {
    check(value);
    return value;
  } catch (error) {
    throw new RangeError(`${call}: ${show(value)} is refused: ${messageOf(error)}`, { cause: error });
  }
}

function checkParams(definition: AnyDefinition, call: string, params: unknown): object {
  const defaults = definition.defaults as Record<string, unknown>;
  const given = checkRecord(call, 'params', params, [...new Set([...Object.keys(defaults), 'weighted'])]);
  const merged = {
    ...defaults,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  checkSwitch(call, 'weighted', merged.weighted);
  for (const [key, fallback] of Object.entries(defaults)) {
    if (Number.isFinite(fallback)) checkNumber(call, key, merged[key]);
  }
  const checked = checkedBy(call, copied(merged), (value) => definition.checkParams?.(value));
  try {
    layoutOf(definition, checked);
  } catch (error) {
    throw new RangeError(`${call}: ${messageOf(error)}`, { cause: error });
  }
  return checked;
}

/** Turns a message rule into a function that, like `percolation`, takes parameters and gives a model. */
export function defineModel<
  Params extends object,
  Message extends RuleValue,
  Marginal extends RuleValue = Message,
  Summary extends object = { mean: Widened<Marginal> },
  Evidence = unknown,
>(
  definition: ModelDefinition<Params, Message, Marginal, Summary, Evidence>,
): (
  params?: Partial<Params> & { weighted?: boolean },
) => Model<CustomTypes<Params, Message, Marginal, Summary, Evidence>> {
  const rule = checkDefinition(definition);
  return (params = {}) => {
    const model: Model<CustomTypes> = {
      name: rule.name,
      isUserDefined: true,
      maxDirectedLoops: 2,
      params: checkParams(rule, rule.name, params),
      checkParams: (call, unchecked) => checkParams(rule, call, unchecked),
      checkEvidence: (call, evidence, current) =>
        checkedBy(call, copied(evidence), (value) => rule.checkEvidence?.(value, current)),
      createKernel: (workspace, checked) => new CustomKernel(workspace, rule, checked),
    };
    return model as never;
  };
}
