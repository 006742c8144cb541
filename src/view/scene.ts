// What the server tells the page, as plain JSON. Both sides use this file, so it imports nothing but types.
import type { InferenceEvent, InferenceOptions, LiveGraph } from 'cavityflow';
import type { RowStream, StreamOptions } from 'cavityflow/io';

export type Params = Readonly<Record<string, unknown>>;

export type TimeUnit = NonNullable<StreamOptions['timeUnit']>;

/** A network, and all that a file says about it. */
export interface Scene {
  readonly name: string;
  /** Whether the edges, and those of every event to come, are arcs. Absent if they are not. */
  readonly directed?: true;
  readonly nodes: readonly string[];
  readonly edges: readonly (readonly [source: string, target: string, weight: number])[];
  readonly labels: readonly (readonly [id: string, label: string])[];
  /** Parameters and evidence for the model that the scene opens with. */
  readonly inputs: readonly InferenceEvent[];
  readonly recording?: Recording;
  /** The unit in which the input gave its times, if that is known. Here they are all in seconds. */
  readonly timeUnit?: TimeUnit;
}

/** Events in order of time, which is in seconds. */
export interface Recording {
  readonly rows: readonly (readonly [time: number, event: InferenceEvent])[];
  /** How long an edge outlasts its latest contact. */
  readonly window?: number;
  /** Whether an edge weighs the number of its contacts. */
  readonly countContacts?: true;
}

export interface Opening {
  readonly type: 'opening';
  /** The library's name for it. */
  readonly model: string;
  readonly params: Params;
  readonly options: Omit<InferenceOptions, 'scheduler'>;
  readonly scene: Scene;
}

export type Message =
  | Opening
  | { readonly type: 'events'; readonly events: readonly InferenceEvent[]; readonly time: number | null }
  | { readonly type: 'end'; readonly error?: string };

/** About as much as a browser tab can draw. docs/view.md states these. */
const LIMITS = { nodes: 100_000, edges: 500_000, rows: 1_000_000 };

function checkCount(name: string, count: number, things: keyof typeof LIMITS): void {
  if (count <= LIMITS[things]) return;
  const limit = LIMITS[things].toLocaleString('en');
  throw new RangeError(`${name} is past the view's limit of ${limit} ${things}; show a part, or use another command.`);
}

export function checkSize(name: string, graph: LiveGraph): void {
  checkCount(name, graph.nodeCount, 'nodes');
  checkCount(name, graph.edgeCount, 'edges');
}

export function checkRowCount(name: string, count: number): void {
  checkCount(name, count, 'rows');
}

/** The part of a scene that is its graph. */
export function shapeOf(graph: LiveGraph): Pick<Scene, 'directed' | 'nodes' | 'edges'> {
  return { ...(graph.directed && { directed: true }), nodes: graph.nodes(), edges: graph.edges() };
}

/** Reads a timed file to its end. A row without a time happens along with the one before it, or at the start. */
export async function readRecording(
  { name, batches }: RowStream,
  { window, countContacts }: Omit<Recording, 'rows'> = {},
): Promise<Recording> {
  const rows: [number, InferenceEvent][] = [];
  let start: number | undefined;
  for await (const batch of batches) {
    for (const row of batch) {
      const event: InferenceEvent =
        'event' in row ? row.event : { type: 'addEdge', source: row.source, target: row.target, weight: row.weight };
      if (start === undefined && row.time !== undefined) {
        start = row.time;
        for (const earlier of rows) earlier[0] = start;
      }
      rows.push([row.time ?? rows.at(-1)?.[0] ?? 0, event]);
    }
    checkRowCount(name, rows.length);
  }
  if (rows.length === 0) throw new Error(`${name} holds no rows; choose a file with something to play.`);
  if ((window !== undefined || countContacts) && hasRemovals({ rows })) {
    const flag = window === undefined ? '--count-contacts' : '--window';
    throw new Error(`${name} removes edges or nodes by itself, and ${flag} takes contacts only; leave ${flag} out.`);
  }
  return { rows, window, countContacts };
}

export function hasRemovals({ rows }: Recording): boolean {
  return rows.some(([, { type }]) => type === 'removeEdge' || type === 'removeNode');
}
