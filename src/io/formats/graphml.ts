import type { GraphBuilder } from '../building/graph-builder.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { readXml, required, type Element, type XmlVisitor } from '../text/xml.js';
import type { AttributeValue } from '../types.js';
import { typed } from '../values/typed.js';
import { WeightReader } from '../values/weights.js';
import { counted } from '../wording.js';
import { DeclaredAttributes } from './declared-attributes.js';

/** Where yEd's two dialects keep the text of a node's label. */
const YED_LABELS = ['NodeLabel', 'Label.Text'];

/** GraphML. Nested graphs are flattened, and ports are ignored. */
export async function readGraphml(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const visitor = new GraphmlVisitor(reading, builder);
  await readXml(input, reading, 'graphml', visitor);
  if (visitor.graphs > 1) reading.note(`read the first of ${counted(visitor.graphs, 'graph')}`);
}

class GraphmlVisitor implements XmlVisitor {
  graphs = 0;
  private readonly keys: Record<'node' | 'edge', DeclaredAttributes>;
  private readonly weights: WeightReader;
  /** The values of each node or edge that is open, innermost last. */
  private readonly items: Map<string, AttributeValue>[] = [];
  /** The outermost open <data>, inside which any XML may stand. */
  private data: Element | undefined;
  private keyDefault: string | undefined;
  private defaultWeight: number | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
  ) {
    this.keys = { node: new DeclaredAttributes(reading), edge: new DeclaredAttributes(reading) };
    this.weights = new WeightReader(reading);
  }

  open(element: Element): boolean {
    const { name, parent, line } = element;
    if (this.data) {
      if (YED_LABELS.includes(name)) element.text = '';
      return true;
    }
    switch (name) {
      case 'graphml':
        return !parent;
      case 'key':
        this.keyDefault = undefined;
        return true;
      case 'default':
        element.text = '';
        return parent?.name === 'key';
      case 'graph':
        if (parent?.name !== 'graphml') return true;
        this.defaultWeight = this.weights.among(this.keys.edge.defaults, line);
        return ++this.graphs === 1;
      case 'node':
      case 'edge':
        if (name === 'node') this.builder.declareNode(required(element, 'id', this.reading), line);
        this.items.push(new Map());
        return true;
      case 'data':
        if (parent?.name !== 'node' && parent?.name !== 'edge') return false;
        this.data = element;
        element.text = '';
        return true;
      case 'hyperedge':
        return this.reading.fail(line, 'a hyperedge cannot be part of a simple graph; replace it by edges');
      default:
        return false;
    }
  }

  close(element: Element): void {
    if (element === this.data) this.closeData(element);
    else if (this.data) {
      const label = element.text?.trim();
      if (label && !this.items.at(-1)?.has('label')) this.items.at(-1)?.set('label', label);
    } else if (element.name === 'default') this.keyDefault = element.text;
    else if (element.name === 'key') this.closeKey(element);
    else if (element.name === 'edge') this.closeEdge(element);
    else if (element.name === 'node') {
      this.keys.node.giveTo(this.builder, required(element, 'id', this.reading), this.items.pop() ?? new Map());
    }
  }

  private closeKey(element: Element): void {
    const id = required(element, 'id', this.reading);
    const { for: domain = 'all', 'attr.name': name = id, 'attr.type': type } = element.attributes;
    for (const kind of ['node', 'edge'] as const) {
      if (domain === kind || domain === 'all') {
        this.keys[kind].declare(id, { name, type }, this.keyDefault, element.line);
      }
    }
  }

  private closeData(element: Element): void {
    this.data = undefined;
    const id = required(element, 'key', this.reading);
    const [own, other] = element.parent?.name === 'node' ? (['node', 'edge'] as const) : (['edge', 'node'] as const);
    // TinkerPop and hand-written files use keys that they never declare.
    const key = this.keys[own].get(id) ?? (this.keys[other].get(id) ? undefined : { name: id, type: undefined });
    if (key && element.text?.trim()) this.items.at(-1)?.set(key.name, typed(element.text, key.type));
  }

  private closeEdge(element: Element): void {
    const { attributes, parent, line } = element;
    const weight = this.weights.among(this.items.pop() ?? [], line) ?? this.defaultWeight;
    const { directed = String(parent?.attributes.edgedefault === 'directed') } = attributes;
    const [source, target] = ['source', 'target'].map((end) => required(element, end, this.reading));
    this.builder.addDeclaredEdge(source, target, weight, line);
    this.builder.markLastRow(typed(directed, 'boolean') === true);
  }
}
