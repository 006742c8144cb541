import { isRecord } from '../../graph/checks.js';
import type { NodeId } from '../../graph/ids.js';
import type { GraphBuilder } from '../building/graph-builder.js';
import { IdIndex } from '../building/id-index.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { typed } from '../values/typed.js';
import { WeightReader } from '../values/weights.js';
import { JsonParser, type JsonObject } from './json-parser.js';
import { idOf } from './json-values.js';

/** Cytoscape's CX and CX2, as NDEx serves them: an array of "aspects", each a name and a list. */
export async function readCx(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  /** CX2 may give an attribute a short name and a default. */
  const declared: Record<'nodes' | 'edges', JsonObject> = { nodes: {}, edges: {} };
  /** CX gives the attributes of an edge apart from it, before or after. */
  const edgeIds = new IdIndex();
  const rowOfEdge: number[] = [];
  const weightOfEdge: (number | undefined)[] = [];
  let hasNodes = false;

  function edgeNumber(id: NodeId): number {
    const known = edgeIds.find(id);
    return known < 0 ? edgeIds.add(id) : known;
  }

  function attributesOf(kind: 'nodes' | 'edges', { v: values }: JsonObject): [string, unknown][] {
    const given = new Map(isRecord(values) ? Object.entries(values) : []);
    for (const [name, declaration] of Object.entries(declared[kind])) {
      if (!isRecord(declaration)) continue;
      const key = String(declaration.a ?? name);
      const value = given.get(key) ?? declaration.v;
      given.delete(key);
      given.set(name, value);
    }
    return [...given];
  }

  function read(aspect: string, item: JsonObject, line: number): void {
    const id = (value: unknown, what: string): NodeId => idOf(value, what, reading, line);
    if (aspect === 'attributeDeclarations') {
      for (const kind of ['nodes', 'edges'] as const) if (isRecord(item[kind])) declared[kind] = item[kind];
    } else if (aspect === 'nodes') {
      const node = id(item.id ?? item['@id'], "the node's id");
      hasNodes = true;
      builder.declareNode(node, line);
      for (const [name, value] of [['name', item.n] as const, ...attributesOf('nodes', item)]) {
        builder.setAttribute(node, name, value);
      }
    } else if (aspect === 'edges') {
      if (item['@id'] !== undefined) rowOfEdge[edgeNumber(id(item['@id'], "the edge's id"))] = builder.count;
      const weight = weights.among(attributesOf('edges', item), line);
      builder.addDeclaredEdge(id(item.s, "the edge's source"), id(item.t, "the edge's target"), weight, line);
    } else if (aspect === 'nodeAttributes') {
      const value = typeof item.v === 'string' ? typed(item.v, String(item.d)) : item.v;
      builder.setAttribute(id(item.po, "the attribute's node"), String(item.n), value);
    } else if (aspect === 'edgeAttributes') {
      const weight = weights.among([[String(item.n), item.v]], line);
      if (weight !== undefined) weightOfEdge[edgeNumber(id(item.po, "the attribute's edge"))] = weight;
    }
  }

  await new JsonParser(reading, (path, value, line) => {
    if (path.length === 3 && isRecord(value)) read(path[1], value, line);
    return path.length === 3;
  }).parseAll(input);
  if (!hasNodes && builder.count === 0) reading.fail(1, 'the CX file has neither "nodes" nor "edges"');
  weightOfEdge.forEach((weight, edge) => {
    if (rowOfEdge[edge] !== undefined) builder.setWeight(rowOfEdge[edge], weight);
  });
}
