import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { readXml, required, type Element } from '../text/xml.js';
import { typed } from '../values/typed.js';
import { WeightReader } from '../values/weights.js';

/** XGMML, as Cytoscape exports it. The graphs inside group nodes are flattened. */
export function readXgmml(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  let weight: number | undefined;
  // A link to a node or an edge that is listed elsewhere.
  const isReference = ({ attributes }: Element): boolean => 'xlink:href' in attributes;

  function open(element: Element): boolean {
    const { name, attributes, parent, line } = element;
    if (name === 'graph' && !parent) builder.directed = attributes.directed === '1';
    else if (name === 'edge') weight = weights.among(Object.entries(attributes), line);
    else if (name === 'node' && !isReference(element)) {
      const id = required(element, 'id', reading);
      builder.declareNode(id, line);
      builder.setAttribute(id, 'label', attributes.label);
    } else if (name === 'att' && attributes.name !== undefined && attributes.value !== undefined) {
      const value = typed(attributes.value, attributes.type === 'real' ? 'double' : attributes.type);
      if (parent?.name === 'node') builder.setAttribute(required(parent, 'id', reading), attributes.name, value);
      if (parent?.name === 'edge') weight = weights.among([[attributes.name, value]], line) ?? weight;
    }
    return ['graph', 'node', 'edge', 'att'].includes(name) && !isReference(element);
  }

  function close(element: Element): void {
    if (element.name !== 'edge') return;
    builder.addDeclaredEdge(
      required(element, 'source', reading),
      required(element, 'target', reading),
      weight,
      element.line,
    );
    // Cytoscape marks each edge, whatever it says of the graph.
    const own = element.attributes['cy:directed'];
    if (reading.settings.directed && own !== undefined) builder.markLastRow(own === '1');
  }
  return readXml(input, reading, 'graph', { open, close });
}
