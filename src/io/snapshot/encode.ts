import type { ModelTypes } from '../../engine/model.js';
import { checkRecord, show } from '../../graph/checks.js';
import { arraysOf } from '../../graph/copy.js';
import { GraphStore } from '../../graph/store.js';
import type { Inference } from '../../live/inference.js';
import { pack } from './container.js';
import { isJson, STATE_LAYOUT, storedSettings, type Header } from './header.js';

/** Plain JSON that is stored with an inference, and comes back with it. */
export interface SnapshotAttachments {
  /** The state of the contact window that feeds the inference. */
  readonly window?: unknown;
  /** Anything else that must stay in step, such as a position in a stream. */
  readonly extra?: unknown;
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
  // By shape, since a program may hold both the CommonJS build and the ES modules.
  if (typeof live?.engine !== 'function') {
    throw new TypeError(`${call}: the inference is ${show(live)}; give what infer returns.`);
  }
  const { window, extra } = checkRecord(call, 'attachments', attachments, ['window', 'extra']);
  const engine = live.engine(call);
  checkJson(call, 'window', window);
  checkJson(call, 'extra', extra);
  for (const [key, evidence] of engine.evidence) checkJson(call, `the evidence on ${show(key)}`, evidence);

  const allParams = Object.entries(engine.params).filter(([, value]) => value !== undefined);
  const storedParams = allParams.filter(([, value]) => isJson(value));
  // First, since taking in the last edits may change the contents, as an epidemic's window does.
  const state = engine.save();
  const { contents } = engine.graph;
  const { ids, ...edges } = arraysOf(contents ? new GraphStore() : engine.graph);
  const header: Header = {
    model: engine.model.name,
    needsModel: engine.model.isUserDefined === true || storedParams.length < allParams.length,
    params: Object.fromEntries(storedParams),
    settings: storedSettings(engine.settings),
    ...(engine.graph.isDirected && { directed: true }),
    ids,
    contents: contents?.save(),
    evidence: [...engine.evidence],
    stateLayout: STATE_LAYOUT,
    isSettled: !engine.isOpen && live.status.state !== 'unconverged',
    window,
    extra,
  };
  return pack(header, { ...edges, ...state });
}

/** The graph, parameters, evidence and messages as they stand at the call, with every edit made so far. */
export function encodeSnapshot<Types extends ModelTypes>(
  live: Inference<Types>,
  attachments: SnapshotAttachments = {},
): Promise<Uint8Array> {
  return encodeAs('encodeSnapshot', live, attachments);
}
