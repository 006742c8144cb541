import { checkChoice, checkRecord, checkSwitch, messageOf, show } from '../../graph/checks.js';
import { checkWeight } from '../../graph/events.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { checkCallback } from '../../live/argument-checks.js';
import { COMBINERS, EdgeFolder, type Pair } from './edge-folder.js';
import { checkGraphology, listen, type Attributes, type Graphology } from './source.js';

export interface FollowOptions<EdgeAttributes = Attributes> {
  /** The edge attribute that holds the weight, or a function that finds it. With null every edge weighs 1. */
  readonly weight?: string | ((attributes: EdgeAttributes) => number | undefined) | null;
  /** Keeps a → b and b → a apart, and takes an undirected edge for both. Without it direction is ignored. */
  readonly directed?: boolean;
  /** How the weights of the edges that fold into one edge, or into one arc, become one. */
  readonly combine?: 'sum' | 'mean' | 'max' | 'min';
  /** Hears of each edge whose weight is refused. Without it the graphology call that set the weight throws. */
  readonly onError?: (error: Error) => void;
}

export interface GraphologyLink {
  /** Run inferences on this, and make edits in the graphology graph. */
  readonly graph: LiveGraph;
  /** Stops following. The graph stays as it is. */
  dispose(): void;
}

const CALL = 'followGraphology';

/** Keeps a `LiveGraph` equal to a graphology graph. It never looks at node attributes, so writing them is safe. */
export function followGraphology<EdgeAttributes extends object>(
  source: Graphology & { getEdgeAttributes(edge: string): EdgeAttributes },
  options: FollowOptions<EdgeAttributes> = {},
): GraphologyLink {
  checkGraphology(CALL, source);
  checkRecord(CALL, 'options', options, ['weight', 'directed', 'combine', 'onError']);
  const { weight = 'weight', combine = 'sum', onError } = options;
  checkCallback(CALL, 'onError', onError);
  const weightOf = weightReader(weight);
  const graph = new LiveGraph(undefined, { directed: checkSwitch(CALL, 'directed', options.directed) });
  const folder = new EdgeFolder(graph, COMBINERS[checkChoice(CALL, 'combine', combine, ['sum', 'mean', 'max', 'min'])]);

  // Each of these copies the present state, not the event: an earlier listener may have edited the graph again.
  const copyNode = (node: string): void => void (source.hasNode(node) ? graph.addNode(node) : graph.removeNode(node));

  const copyEdge = (edge: string): void => {
    if (!source.hasEdge(edge)) return folder.delete(edge);
    const given = weightOf(source.getEdgeAttributes(edge) as EdgeAttributes) ?? 1;
    const [from, to] = source.extremities(edge);
    const pairs: Pair[] = [[from, to]];
    if (graph.directed && from !== to && !source.isDirected(edge)) pairs.push([to, from]);
    folder.set(edge, pairs, checkWeight('addEdge', given));
  };

  const copyEdges = (edges: Iterable<string>): void => {
    const errors: Error[] = [];
    for (const edge of edges) {
      try {
        copyEdge(edge);
      } catch (cause) {
        const ends = source.hasEdge(edge) ? ` between ${source.extremities(edge).map(show).join(' and ')}` : '';
        const reason = messageOf(cause).replace(/^addEdge: /, '');
        errors.push(new Error(`${CALL}: edge ${show(edge)}${ends}: ${reason}`, { cause }));
      }
    }
    if (onError !== undefined) for (const error of errors) onError(error);
    else if (errors.length > 0) throw errors[0];
  };

  const copyAll = (): void => {
    folder.keepOnly((edge) => source.hasEdge(edge));
    for (const node of [...graph.nodes(), ...source.nodes()]) copyNode(node);
    copyEdges(source.edges());
  };

  copyAll();
  const listening = listen(source, {
    nodeAdded: ({ key }) => copyNode(key),
    nodeDropped: ({ key }) => copyNode(key),
    edgeAdded: ({ key }) => copyEdges([key]),
    edgeDropped: ({ key }) => copyEdges([key]),
    edgeAttributesUpdated: ({ key }) => copyEdges([key]),
    // These three come without an event for each item.
    cleared: copyAll,
    edgesCleared: copyAll,
    eachEdgeAttributesUpdated: () => copyEdges(source.edges()),
  });
  return { graph, dispose: () => listening.unsubscribe() };
}

function weightReader<EdgeAttributes extends object>(
  weight: FollowOptions<EdgeAttributes>['weight'],
): (attributes: EdgeAttributes) => unknown {
  if (weight === null) return () => 1;
  if (typeof weight === 'function') return weight;
  if (typeof weight === 'string') return (attributes) => (attributes as Attributes)[weight];
  throw new TypeError(`${CALL}: weight is ${show(weight)}; give an attribute's name, a function, or null.`);
}
