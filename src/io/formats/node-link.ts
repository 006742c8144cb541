import { isRecord, show } from '../../graph/checks.js';
import type { NodeId } from '../../graph/ids.js';
import { EdgeRows } from '../building/edge-rows.js';
import type { GraphBuilder } from '../building/graph-builder.js';
import type { SpellLog } from '../building/spell-log.js';
import type { Reading } from '../reading.js';
import { hasMatrixPattern } from '../table/matrix-layout.js';
import type { TextInput } from '../text/text-input.js';
import { TimeReader } from '../values/times.js';
import { WeightReader } from '../values/weights.js';
import { listOf } from '../wording.js';
import { rowsOfFrame } from './json-frame.js';
import { JsonParser, type JsonObject } from './json-parser.js';
import { idOf, isEventType, keysOf, type Keys } from './json-values.js';

/** Cytoscape and the JSON Graph Format keep their lists one level down. */
const WRAPPERS = ['elements', 'graph'];
const EDGE_LISTS = ['links', 'edges', 'rels', 'relationships'];

const MOST_ARRAYS_KEPT = 8;
const LONG_ARRAYS = 'ignored all but the first three items of #, since an edge is [source, target, weight]';

/** Node-link JSON as networkx, d3, graphology, Cytoscape and Neo4j write it, or a bare array of edges or contacts. */
export async function readNodeLink(
  input: TextInput,
  reading: Reading,
  builder: GraphBuilder,
  spellLog?: SpellLog,
): Promise<void> {
  const lists = new NodeLinkLists(reading, builder, spellLog);
  const root = await new JsonParser(reading, (path, value, line) => lists.take(path, value, line)).parseAll(input);
  if (isRecord(root)) {
    const body = [root, ...WRAPPERS.map((key) => root[key])].filter(isRecord).find(hasLists);
    const rows = body ? [] : rowsOfFrame(root, reading);
    for (const row of rows ?? []) lists.addElement(row, 1);
    if (!rows && !lists.addDict(root)) {
      reading.fail(1, 'the JSON has no "nodes", "links" or "edges"; for events, pass --format ndjson');
    }
    if (body && !EDGE_LISTS.some((key) => key in body)) lists.addOtherList(body);
    if (typeof body?.directed === 'boolean') builder.directed = body.directed;
    // graphology's edges are directed unless the graph or the edge says otherwise.
    else if (isRecord(root.options)) builder.directed = root.options.type !== 'undirected';
  } else if (!Array.isArray(root)) reading.fail(1, `the JSON is ${show(root)}, not a graph`);
  lists.finish();
  if (isRecord(root) && Array.isArray(root.vertices) && root.vertices.length > builder.nodes.ids.length) {
    reading.note('left out the "vertices" that no edge names; call the list "nodes" to keep them');
  }
}

/** What Neo4j's apoc.export.json writes: a node or a relationship on each line. */
export async function readNeo4j(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const lists = new NodeLinkLists(reading, builder, undefined);
  const parser = new JsonParser(reading);
  await input.eachLine((text, line) => {
    if (text !== '') lists.addElement(parser.parseLine(text, line), line);
  });
  lists.finish();
}

function hasLists(body: JsonObject): boolean {
  return (
    Array.isArray(body.elements) ||
    ['nodes', ...EDGE_LISTS].some((key) => typeof body[key] === 'object' && body[key] !== null)
  );
}

/** Is handed the items of the lists of nodes and of edges, in whichever order the file has them. */
class NodeLinkLists {
  /** Held apart, because their ends may turn out to be positions in the list of nodes. */
  private readonly links: EdgeRows;
  private readonly firstLines: number[] = [];
  private endsAreNumbers = true;
  private readonly listed: NodeId[] = [];
  /** networkx gives Cytoscape a tuple as text where it is a node, and as a list where it is an end. */
  private readonly tuples = new Map<NodeId, NodeId>();
  /** The first rows of a bare array of arrays, which may be those of a matrix. */
  private readonly arrays: unknown[][] = [];
  private nodesHaveIds = false;
  private isTimed = false;
  private adjacencyRows = 0;
  private keys: Keys | undefined;
  private readonly weights: WeightReader;
  private readonly times: TimeReader;

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
    private readonly spellLog: SpellLog | undefined,
  ) {
    this.times = new TimeReader(reading);
    this.links = new EdgeRows(reading);
    this.weights = new WeightReader(reading);
  }

  take(path: readonly string[], value: unknown, line: number): boolean {
    if (path.length > 3) return false;
    const [list, key] = WRAPPERS.includes(path[0]) ? path.slice(1) : path;
    if (list === '' && key === undefined && path[0] !== 'graph') this.addElement(value, line);
    else if (key === undefined || (path.length === 3 && !WRAPPERS.includes(path[0]))) return false;
    else if (list === 'nodes') this.addNode(key && isRecord(value) ? { ...value, id: key } : value, line);
    else if (EDGE_LISTS.includes(list)) this.addLink(value, line);
    else if (list === 'adjacency') this.addNeighbors(value, line);
    else return false;
    return true;
  }

  /** An item of a list that may hold both nodes and edges. */
  addElement(value: unknown, line: number): void {
    if (Array.isArray(value) && this.arrays.length < MOST_ARRAYS_KEPT) this.arrays.push(value);
    const isCytoscapeNode =
      isRecord(value) && isRecord(value.data) && 'id' in value.data && !('source' in flattened(value));
    if (isCytoscapeNode || (isRecord(value) && value.type === 'node')) this.addNode(value, line);
    else this.addContact(value, line);
  }

  /** Each key is a node, with its neighbours in a list or as the keys of their data or weights. False for any other object. */
  addDict(dict: JsonObject): boolean {
    const isEntry = (id: string, data: unknown): boolean =>
      Object.hasOwn(dict, id) && (data === null || typeof data === 'number');
    const holdsNeighbors = (list: unknown): boolean =>
      Array.isArray(list)
        ? list.every((id) => typeof id !== 'object')
        : isRecord(list) && Object.entries(list).every(([id, data]) => isRecord(data) || isEntry(id, data));
    const lists = Object.entries(dict);
    if (lists.length === 0 || !lists.every(([, list]) => holdsNeighbors(list))) return false;
    this.builder.listsBothEnds = true;
    for (const [node, list] of lists) {
      this.builder.addNode(node, 1);
      if (Array.isArray(list)) for (const neighbor of list) this.link(node, neighbor, undefined, 1);
      else {
        for (const [neighbor, data] of Object.entries(list as JsonObject)) {
          // As in a matrix, a bare 0 is no edge.
          if (data) this.link(node, neighbor, this.weightOf(data, 1), 1);
        }
      }
    }
    return true;
  }

  /** For nodes with no list of edges under a usual name. Its items may show which list it is. */
  addOtherList(body: JsonObject): void {
    const { reading } = this;
    if (this.links.count > 0 || this.adjacencyRows > 0) return;
    const isEdge = (item: unknown): boolean =>
      isRecord(item) && keysOf(flattened(item), reading).source in flattened(item);
    const names = Object.keys(body).filter((name) => Array.isArray(body[name]) && isEdge(body[name][0]));
    if (names.length === 0) {
      return reading.note('the JSON has no list called "links" or "edges", so there are no edges');
    }
    for (const name of names) for (const edge of body[name] as unknown[]) this.addLink(edge, 1);
    reading.note(`read ${listOf(names)} as the edges`);
  }

  finish(): void {
    this.checkIsNoMatrix();
    const { links, listed, builder } = this;
    const ends = links.nodes.ids;
    const byPosition =
      this.endsAreNumbers &&
      ends.every((end) => typeof end === 'number' && end < listed.length) &&
      (!this.nodesHaveIds || ends.some((end) => builder.nodes.find(end) < 0));
    if (byPosition && this.nodesHaveIds) this.reading.note('read the ends of links as positions in the list of nodes');
    const idAt = (end: number): NodeId =>
      byPosition ? listed[ends[end] as number] : (this.tuples.get(ends[end]) ?? ends[end]);
    for (let row = 0; row < links.count; row++) {
      const [source, target] = [links.sources[row], links.targets[row]];
      const line = this.firstLines[builder.nodes.find(idAt(source)) < 0 ? source : target];
      if (listed.length > 0) builder.addDeclaredEdge(idAt(source), idAt(target), links.weightOf(row), line);
      else builder.addEdge(idAt(source), idAt(target), links.weightOf(row), line);
      builder.markLastRow(links.markOf(row));
    }
  }

  private checkIsNoMatrix(): void {
    const { arrays, links, reading } = this;
    const isSquare = arrays.every((row) => row.length === links.count && row.every((cell) => typeof cell === 'number'));
    if (arrays.length < 3 || !isSquare || reading.settings.columns || !hasMatrixPattern(arrays as number[][])) return;
    reading.fail(
      1,
      'this seems to be an adjacency matrix; save it as CSV, or pass --columns source,target if each row is an edge',
    );
  }

  private addNode(value: unknown, line: number): void {
    const node = isRecord(value) ? flattened(value) : { id: value };
    // In graphology the id is the key, and `id` may be any attribute.
    const idKey = isRecord(value) && 'key' in value && !('id' in value) ? 'key' : 'id';
    const hasId = idKey in node;
    this.nodesHaveIds ||= hasId;
    const stated = hasId ? node[idKey] : (node.name ?? this.listed.length);
    let id = idOf(stated, "the node's id", this.reading, line);
    // Nodes known by position may share a name.
    if (!hasId && this.builder.nodes.find(id) >= 0) id = `${id} (${this.listed.length})`;
    this.builder.declareNode(id, line);
    this.listed.push(id);
    if (Array.isArray(node.value) && String(id)[0] === '(') this.tuples.set(JSON.stringify(node.value), id);
    for (const [name, attribute] of Object.entries(node)) {
      if (name !== idKey) this.builder.setAttribute(id, name, attribute);
    }
  }

  private addContact(value: unknown, line: number): void {
    this.addLink(value, line);
    const { spellLog, links, keys } = this;
    if (!keys || !isRecord(value)) return;
    const row = links.count - 1;
    if (row === 0 && value[keys.time] !== undefined) {
      this.isTimed = true;
      this.times.learn([value[keys.time]]);
    }
    if (!this.isTimed) return;
    const readTime = (): number => this.times.read(value[keys.time] ?? '', line);
    this.reading.span?.cover(() => [readTime()]);
    if (!spellLog) return;
    const time = readTime();
    const [source, target] = [links.sources[row], links.targets[row]].map((end) => String(links.nodes.ids[end]));
    const weights = [{ time, weight: links.weightOf(row) }];
    spellLog.addEdge(source, target, [spellLog.spell(time, time, line)], weights, line, links.markOf(row));
  }

  private addLink(value: unknown, line: number): void {
    if (Array.isArray(value)) {
      const [source, target, ...rest] = value as unknown[];
      // networkx puts the key of a parallel edge before its data.
      const data = rest.find(isRecord) ?? rest[0];
      if (rest.length > 1 && !isRecord(data)) this.reading.tally(LONG_ARRAYS, 'array', line);
      this.link(source, target, this.weightOf(data, line), line);
      return;
    }
    if (!isRecord(value)) {
      this.reading.fail(line, `an edge must be an object with a source and a target, not ${show(value)}`);
    }
    const edge = flattened(value);
    if (isEventType(edge.type) && edge.type !== 'addEdge') {
      this.reading.fail(line, 'this is an array of events; write one on each line, as NDJSON');
    }
    const keys = (this.keys ??= keysOf(edge, this.reading));
    this.link(edge[keys.source] ?? edge.start, edge[keys.target] ?? edge.end, this.weightIn(edge, line), line);
    if (edge.undirected === true || edge.type === 'relationship') this.links.markLastRow(edge.undirected !== true);
    else if (typeof edge.directed === 'boolean') this.links.markLastRow(edge.directed);
  }

  /** networkx's adjacency data: a list of neighbours for each node, in the order of the nodes. */
  private addNeighbors(value: unknown, line: number): void {
    this.builder.listsBothEnds = true;
    const source = this.listed[this.adjacencyRows++];
    if (source === undefined || !Array.isArray(value)) {
      this.reading.fail(line, '"adjacency" must follow "nodes", with one list for each node');
    }
    for (const neighbor of value as unknown[]) {
      this.link(source, neighbor, isRecord(neighbor) ? this.weightIn(neighbor, line) : undefined, line);
    }
  }

  private link(source: unknown, target: unknown, weight: number | undefined, line: number): void {
    const { reading, links, firstLines } = this;
    this.endsAreNumbers &&= typeof source === 'number' && typeof target === 'number';
    links.addEdge(
      idOf(source, "the edge's source", reading, line),
      idOf(target, "the edge's target", reading, line),
      weight,
      line,
    );
    while (firstLines.length < links.nodes.ids.length) firstLines.push(line);
  }

  private weightOf(data: unknown, line: number): number | undefined {
    return isRecord(data) ? this.weightIn(data, line) : this.weights.read(data, line);
  }

  private weightIn(edge: JsonObject, line: number): number | undefined {
    return this.weights.among(Object.entries(edge), line);
  }
}

/** An item with the attributes that graphology, Cytoscape, Neo4j or the JSON Graph Format nest inside it. */
function flattened(item: JsonObject): JsonObject {
  const nested = [item.attributes, item.data, item.metadata, item.properties].find(isRecord);
  return nested ? { ...nested, ...item } : item;
}
