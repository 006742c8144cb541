import type { Model, ModelTypes } from '../../engine/model.js';
import type { SavedState } from '../../engine/saved-state.js';
import { checkRecord, messageOf, show } from '../../graph/checks.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { checkModel } from '../../live/argument-checks.js';
import { infer, type Inference } from '../../live/inference.js';
import { changedParams } from '../../live/inputs.js';
import { TIMING_NAMES, type Timing } from '../../live/options.js';
import { modelByName } from '../../models/registry.js';
import { checkIntact, SnapshotError, unpack, type Arrays } from './container.js';
import type { SnapshotAttachments } from './encode.js';
import { restoredSettings, STATE_LAYOUT, type Header } from './header.js';

export interface RestoreOptions<Types extends ModelTypes = ModelTypes> extends Partial<Timing> {
  /** Needed for a user's model, or parameters that are functions. The stored parameters replace its own. */
  readonly model?: Model<Types>;
}

export interface Restored<Types extends ModelTypes = ModelTypes> extends SnapshotAttachments {
  readonly graph: LiveGraph;
  readonly inference: Inference<Types>;
}

function modelFor(source: string, header: Header, given: Model | undefined): Model {
  if (given === undefined) {
    if (!header.needsModel) return modelByName(source, header.model, header.params);
    const explanation = `the snapshot's model ${show(header.model)} includes code, which is not stored; pass it as { model }.`;
    throw new SnapshotError(source, 'model', explanation);
  }
  if (given.name !== header.model) {
    const explanation = `the snapshot is of the model ${show(header.model)}, not ${show(given.name)}; pass that model.`;
    throw new SnapshotError(source, 'model', explanation);
  }
  return { ...given, params: changedParams(source, given, header.needsModel ? given.params : {}, header.params) };
}

function readParts(source: string, bytes: Uint8Array): { header: Header; arrays: Arrays; graph: LiveGraph } {
  try {
    const { header, arrays } = unpack(bytes) as { header: Header; arrays: Arrays };
    const { sources, targets, weights } = arrays;
    const graph = LiveGraph.fromArrays({ ids: header.ids, sources, targets, weights }, { directed: header.directed });
    return { header, arrays, graph };
  } catch (error) {
    throw new SnapshotError(
      source,
      'altered',
      `the snapshot was altered, or not written by cavityflow: ${messageOf(error)}`,
    );
  }
}

/** `source` names the bytes in errors. */
export async function decodeFrom<Types extends ModelTypes>(
  source: string,
  bytes: Uint8Array,
  options: RestoreOptions<Types>,
): Promise<Restored<Types>> {
  checkRecord(source, 'options', options, ['model', ...TIMING_NAMES]);
  const { model, ...timing } = options;
  if (model !== undefined) checkModel(source, model);
  await checkIntact(source, bytes);
  const { header, arrays, graph: plainGraph } = readParts(source, bytes);
  const settings = restoredSettings(header.settings);
  const restoredModel = modelFor(source, header, model) as Model<Types>;
  const graph = restoredModel.createGraph?.() ?? plainGraph;
  const inference = infer(graph, restoredModel, { ...settings, ...timing });
  try {
    for (const [id, evidence] of header.evidence) inference.observe(id, evidence);
    graph.store.contents?.load(source, header.contents);
  } catch (error) {
    inference.dispose();
    throw error;
  }
  if (header.stateLayout === STATE_LAYOUT && 'messages' in arrays) {
    inference.engine(source).load(arrays as unknown as SavedState, header.isSettled);
    if (header.isSettled) inference.settle();
  }
  return { graph, inference, window: header.window, extra: header.extra };
}

/** Builds the graph and the inference again. If the inference was settled, its results are in place at once. */
export async function decodeSnapshot<Types extends ModelTypes = ModelTypes>(
  bytes: Uint8Array,
  options: RestoreOptions<Types> = {},
): Promise<Restored<Types>> {
  if (!(bytes instanceof Uint8Array)) {
    throw new TypeError(`decodeSnapshot: bytes is ${show(bytes)}; give a Uint8Array.`);
  }
  return decodeFrom('decodeSnapshot', bytes, options);
}
