import type { Model } from '../../engine/model.js';
import type { AttributeValue } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import { checkedEvidence } from '../../live/inputs.js';
import { descriptorOf, modelByName } from '../../models/registry.js';
import type { EvidenceFlags } from '../flags/model.js';
import type { Terminal } from '../terminal.js';
import { readNodeValues, refuseLoneColumn, type Described, type NodeValues, type TableFlags } from './node-values.js';

export interface LoadedEvidence {
  readonly model: Model;
  readonly evidence: Map<string, unknown>;
  /** For each node with evidence, the cell that it was read from. */
  readonly cells: ReadonlyMap<string, AttributeValue>;
}

/**
 * The evidence that the flags give, checked, by node id. The model comes back changed if it takes its shape from the
 * evidence, as a block model takes a group for each known class.
 */
export async function loadEvidence(
  given: Model,
  flags: EvidenceFlags & TableFlags,
  input: Described,
  terminal: Terminal,
): Promise<LoadedEvidence> {
  const sources = Object.entries(descriptorOf(given).evidence ?? {}).filter(([flag]) => flags[flag] !== undefined);
  if (sources.length === 0) refuseLoneColumn(flags);
  let model = given;
  const evidence = new Map<string, unknown>();
  const cells = new Map<string, AttributeValue>();
  for (const [flag, { fit, reader }] of sources) {
    const { values, columns, fail } = await readNodeValues(flag, String(flags[flag]), flags, input, terminal);
    const table = { columns, classes: classesOf(values), note: (text: string) => terminal.note(`${flag}: ${text}`) };
    const changes = fit?.({ ...table, params: model.params });
    if (changes) model = modelByName(model.name, model.name, { ...model.params, ...changes });
    const read = reader({ ...table, params: model.params });
    for (const [id, cell] of values) {
      try {
        const checked = checkedEvidence('observe', model, model.params, id, read(cell, id));
        if (checked === undefined || evidence.has(id)) continue;
        evidence.set(id, checked);
        cells.set(id, cell);
      } catch (error) {
        fail(id, causeOf(error));
      }
    }
  }
  return { model, evidence, cells };
}

/** The distinct values, in natural order. */
function classesOf(values: NodeValues['values']): AttributeValue[] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...new Set(values.values())].sort((one, other) => compare(String(one), String(other)));
}
