import type { ModelTypes } from '../../engine/model.js';
import { placesOf } from '../../engine/saved-state.js';
import { checkRecord, show } from '../../graph/checks.js';
import type { GraphStore } from '../../graph/store.js';
import { Inference } from '../../live/inference.js';
import { pack, type Arrays } from './container.js';
import { isJson, STATE_LAYOUT, type Header } from './header.js';

/** Plain JSON that is stored with an inference, and comes back with it. */
export interface SnapshotAttachments {
  /** The state of the contact window that feeds the inference. */
  readonly window?: unknown;
  /** Anything else that must stay in step, such as a position in a stream. */
  readonly extra?: unknown;
}

function edgeArrays(graph: GraphStore): Arrays {
  const { ids, links } = graph;
  const places = placesOf(links, (node) => ids.isAlive(node));
  const sources = new Int32Array(links.edgeCount);
  const targets = new Int32Array(links.edgeCount);
  const weights = graph.hasWeights ? new Float64Array(links.edgeCount) : undefined;
  let edge = 0;
  graph.forEachEdge((node, other, slot) => {
    if (weights !== undefined) weights[edge] = graph.weightAt(slot);
    sources[edge] = places[node];
    targets[edge++] = places[other];
  });
  return { sources, targets, ...(weights && { weights }) };
}

function checkJson(call: string, name: string, value: unknown): void {
  if (value === undefined || isJson(value)) return;
  throw new TypeError(`${call}: ${name} is ${show(value)}, which JSON cannot hold unchanged; give plain data.`);
}

export async function encodeAs<Types extends ModelTypes>(
  call: string,
  live: Inference<Types>,
  attachments: SnapshotAttachments,
): Promise<Uint8Array> {
  if (!(live instanceof Inference))
    throw new TypeError(`${call}: the inference is ${show(live)}; give what infer returns.`);
  const { window, extra } = checkRecord(call, 'attachments', attachments, ['window', 'extra']);
  const engine = live.engine(call);
  checkJson(call, 'window', window);
  checkJson(call, 'extra', extra);
  for (const [key, evidence] of engine.evidence) checkJson(call, `the evidence on ${show(key)}`, evidence);

  const allParams = Object.entries(engine.params).filter(([, value]) => value !== undefined);
  const storedParams = allParams.filter(([, value]) => isJson(value));
  const header: Header = {
    model: engine.model.name,
    needsModel: engine.model.isUserDefined === true || storedParams.length < allParams.length,
    params: Object.fromEntries(storedParams),
    settings: engine.settings,
    ids: engine.graph.ids.keys.filter((key) => key !== undefined),
    evidence: [...engine.evidence],
    stateLayout: STATE_LAYOUT,
    isSettled: !engine.isOpen && live.status.state !== 'unconverged',
    window,
    extra,
  };
  return pack(header, { ...edgeArrays(engine.graph), ...engine.save() });
}

/** The graph, parameters, evidence and messages as they stand at the call, with every edit made so far. */
export function encodeSnapshot<Types extends ModelTypes>(
  live: Inference<Types>,
  attachments: SnapshotAttachments = {},
): Promise<Uint8Array> {
  return encodeAs('encodeSnapshot', live, attachments);
}
