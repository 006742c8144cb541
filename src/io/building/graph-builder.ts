import type { NodeId } from '../../graph/ids.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { LIMITS } from '../limits.js';
import type { AttributeValue, Format, GraphFile } from '../types.js';
import { counted, quote } from '../wording.js';
import { BOTH_WAYS } from './direction-notes.js';
import { EdgeRows } from './edge-rows.js';
import { graphFile } from './graph-file.js';
import { noteLookAlikes } from './look-alikes.js';
import { NO_CONTACTS, rowCounts } from './row-counts.js';
import { inTileOrder } from './tile-order.js';

/** Collects what a reader finds, and makes the graph in one step at the end. */
export class GraphBuilder extends EdgeRows {
  /** What the file says of all its edges, if anything. The mark of a row overrides it. */
  directed: boolean | undefined;
  /** The format lists each edge from both ends, so the second listing is no duplicate. */
  listsBothEnds = false;
  /** A matrix does not say whether it is directed. It is if it uses both its halves, and they differ. */
  isMatrix = false;
  readonly labels = new Map<string, string>();
  readonly attributes = new Map<string, Map<string, AttributeValue>>();
  private attributeValues = 0;
  /** The nodes that an edge has named and no declaration has, each with the line of that edge. */
  private readonly undeclared = new Map<number, number>();

  /** For the formats that list their nodes. Edges may come before the nodes that they join. */
  declareNode(id: NodeId, line: number): void {
    const known = this.nodes.find(id);
    if (known < 0) this.addNode(id, line);
    else if (!this.undeclared.delete(known)) this.reading.tally('merged # with the id of an earlier one', 'node', line);
  }

  addDeclaredEdge(source: NodeId, target: NodeId, weight: number | undefined, line: number): void {
    if (this.nodes.find(source) < 0) this.undeclared.set(this.addNode(source, line), line);
    if (this.nodes.find(target) < 0) this.undeclared.set(this.addNode(target, line), line);
    this.addEdge(source, target, weight, line);
  }

  refuseUndeclared(): void {
    for (const [node, line] of this.undeclared) {
      this.reading.fail(line, `the edge names the node ${quote(String(this.nodes.ids[node]))}, which is not declared`);
    }
  }

  /** Keeps a node's attribute if it is a plain value. The one called `label`, or else `name`, is its label too. */
  setAttribute(id: NodeId, name: string, value: unknown): void {
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return;
    if (this.attributeValues > LIMITS.attributeValues) return;
    if (++this.attributeValues > LIMITS.attributeValues || this.attributes.size > LIMITS.attributeNames) {
      this.dropAttributes();
      return;
    }
    const key = String(id);
    const role = name.toLowerCase();
    if (value !== '' && (role === 'label' || (role === 'name' && !this.labels.has(key)))) {
      this.labels.set(key, String(value));
    }
    const column = this.attributes.get(name);
    if (column) column.set(key, value);
    else this.attributes.set(name, new Map([[key, value]]));
  }

  get keepsAttributes(): boolean {
    return this.attributeValues <= LIMITS.attributeValues;
  }

  /** Whether a row is an arc from its source to its target. Undefined if the file does not say. */
  isDirected(row: number): boolean | undefined {
    return this.markOf(row) ?? this.directed;
  }

  /** R's melt and pandas' stack give a row to every cell of a matrix, and there a 0 is no edge. */
  dropZerosOfLongMatrix(): void {
    const { count, weights, reading } = this;
    const zeros = weights?.subarray(0, count).reduce((sum, weight) => sum + Number(weight === 0), 0);
    if (zeros === 0) return;
    const isLongMatrix = this.hasEveryPairOnce();
    const cause = 'the rows are all the cells of a matrix';
    if (zeros === undefined) {
      const remedy = 'if a 0 in another column means no edge, name that column with --columns weight=NAME';
      if (isLongMatrix) reading.note(`${cause}, and each is an edge; ${remedy}`);
    } else if (isLongMatrix) {
      this.keepRows((row) => this.weightOf(row) !== 0);
      this.isMatrix = true;
      reading.note(`${cause}, so ${counted(zeros, 'zero')} made no edge`);
    } else reading.note(`kept ${counted(zeros, 'edge')} of weight 0; leave out the rows that stand for no edge`);
  }

  build(format: Format): GraphFile {
    const { reading, nodes } = this;
    const { directed, countContacts } = reading.settings;
    const mirrored = directed ? this.mirrorRows((row) => this.isDirected(row) === false) : 0;
    const { count } = this;
    const sources = this.sources.subarray(0, count);
    const targets = this.targets.subarray(0, count);
    if (countContacts && (this.listsBothEnds || this.isMatrix)) reading.fail(undefined, NO_CONTACTS);
    const weights = countContacts
      ? rowCounts({ ids: nodes.ids, sources, targets }, directed)
      : this.weights?.subarray(0, count).map((weight) => (Number.isNaN(weight) ? 1 : weight));
    const arrays = { ids: nodes.ids, ...inTileOrder({ sources, targets, weights }, nodes.ids.length) };
    const graph = LiveGraph.fromArrays(arrays, { directed });

    const diagonal = new Map<string, number>();
    let selfLoops = 0;
    for (let row = 0; row < count; row++) {
      if (sources[row] !== targets[row]) continue;
      selfLoops++;
      diagonal.set(String(nodes.ids[sources[row]]), weights?.[row] ?? 1);
    }
    const isListedTwice = directed ? this.listsBothEnds && mirrored > 0 : this.listsBothEnds || this.isMatrix;
    const duplicates = Math.max(0, count - selfLoops - graph.edgeCount * (isListedTwice ? 2 : 1));
    if (mirrored > 0) reading.note(BOTH_WAYS);

    for (const line of this.undeclared.values()) reading.tally('added # that only edges name', 'node', line);
    noteLookAlikes(nodes.ids, reading);
    return graphFile(reading, {
      format,
      graph,
      labels: this.labels,
      attributes: this.attributes,
      diagonal,
      inferenceEvents: [],
      weighted: weights !== undefined,
      directed: directed || this.hasArcs() || (this.isMatrix && this.isLopsided(graph)),
      counts: { rows: directed ? graph.edgeCount + selfLoops + duplicates : count, selfLoops, duplicates },
    });
  }

  private hasEveryPairOnce(): boolean {
    const { count, sources, targets } = this;
    const size = this.nodes.ids.length;
    if (size <= 2 || count !== size * size) return false;
    const seen = new Uint8Array(count);
    for (let row = 0; row < count; row++) seen[sources[row] * size + targets[row]] = 1;
    return !seen.includes(0);
  }

  private hasArcs(): boolean {
    if (!this.marks) return this.directed === true;
    for (let row = 0; row < this.count; row++) if (this.isDirected(row)) return true;
    return false;
  }

  /** Whether a matrix uses both its halves, and they differ. */
  private isLopsided(graph: LiveGraph): boolean {
    const { sources, targets, nodes } = this;
    let [above, below, weightsDiffer] = [0, 0, false];
    for (let row = 0; row < this.count; row++) {
      if (sources[row] === targets[row]) continue;
      if (sources[row] < targets[row]) above++;
      else below++;
      if (!this.weights) continue;
      weightsDiffer ||= graph.weight(nodes.ids[sources[row]], nodes.ids[targets[row]]) !== (this.weightOf(row) ?? 1);
    }
    return above > 0 && below > 0 && (weightsDiffer || Math.min(above, below) < graph.edgeCount);
  }

  /** Some of a column would pass for all of it, so none is kept. */
  private dropAttributes(): void {
    this.attributeValues = Infinity;
    this.attributes.clear();
    this.labels.clear();
    const limits = `${counted(LIMITS.attributeValues, 'value')} or ${counted(LIMITS.attributeNames, 'name')}`;
    this.reading.note(`kept no labels or node attributes: they are past the limit of ${limits}`);
  }
}
