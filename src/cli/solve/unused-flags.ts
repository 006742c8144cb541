import type { Model } from '../../engine/model.js';
import { descriptorOf, MODELS, type ModelName } from '../../models/registry.js';
import { flagFor, UsageError } from '../errors.js';
import { usesWeights, type InputFlags } from '../flags/input.js';
import type { TimeFlags } from '../flags/time.js';
import type { Terminal } from '../terminal.js';

export function followsArcs(model: Model): boolean {
  return model.maxDirectedLoops !== undefined;
}

/** Says which of the input's weights and directions the model will make nothing of. */
export function noteUnusedFlags(model: Model, flags: InputFlags, terminal: Terminal): void {
  const { spellings, takesWeights } = descriptorOf(model);
  if (usesWeights(flags) && !takesWeights) terminal.note(`${spellings[0]} takes no account of weights`);
  if (flags.directed && !followsArcs(model)) {
    terminal.note(`${spellings[0]} ignores direction: an arc joins its two nodes both ways`);
  }
}

/** For a model whose graph holds more than edges, and so cannot be cut down, counted or windowed as edges are. */
export function refuseEdgeFlags(name: ModelName, flags: InputFlags & Pick<TimeFlags, 'window'>): void {
  const { takesContacts, spellings } = MODELS[name];
  const unfit = (['largestComponent', 'countContacts', 'window'] as const).find(
    (flag) => flags[flag] !== undefined && !(flag === 'window' && takesContacts),
  );
  if (unfit) throw new UsageError(`${flagFor(unfit)} cannot go with ${spellings[0]}; leave it out.`);
}

/** For a file that is itself a model. */
export function refuseCounting({ countContacts }: InputFlags): void {
  if (countContacts) {
    throw new UsageError('--count-contacts goes with --potential; the file of a model has no contacts.');
  }
}
