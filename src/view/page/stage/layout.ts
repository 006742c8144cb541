import type { LiveGraph } from 'cavityflow';
import { wrap } from 'comlink';
import type { Subscription } from 'rxjs';
import { fanOut, placeBeside, type Place } from './first-places.js';
import type { Relax } from './layout-thread.js';

const FIRST_ITERATIONS = 400;
const LATER_ITERATIONS = 100;
/** Nodes times iterations: in one request to the worker, and in a whole layout. */
const WORK = { step: 100_000, whole: 2_500_000 };
/** A few edits by hand move nothing, so that what was under the pointer stays there. */
const EDITS_IGNORED = { count: 8, share: 0.02 };

/** Keeps a place for each node of a graph, and improves the places in a worker. */
export class Layout {
  private places: Map<string, Place>;
  private readonly worker = new Worker(new URL('./layout-thread.js', import.meta.url), { type: 'module' });
  private readonly relax = wrap<Relax>(this.worker);
  private readonly following: Subscription;
  private iterationsDue = 0;
  private edits = 0;
  isMoving = false;

  constructor(
    private readonly graph: LiveGraph,
    private readonly onMove: () => void,
  ) {
    this.places = fanOut(graph);
    this.following = graph.events$.subscribe(() => {
      if (++this.edits > Math.max(EDITS_IGNORED.count, EDITS_IGNORED.share * graph.edgeCount)) {
        this.improve(LATER_ITERATIONS);
      }
    });
    this.improve(FIRST_ITERATIONS);
  }

  get nodeCount(): number {
    return this.graph.nodeCount;
  }

  placeOf(id: string): Place {
    const place = this.places.get(id) ?? placeBeside(this.graph.neighbors(id), this.places);
    this.places.set(id, place);
    return place;
  }

  bounds(): { x: [number, number]; y: [number, number] } {
    const places = this.graph.nodes().map((id) => this.placeOf(id));
    const along = (axis: keyof Place): [number, number] => [
      places.reduce((least, place) => Math.min(least, place[axis]), places[0]?.[axis] ?? 0) - 1,
      places.reduce((most, place) => Math.max(most, place[axis]), places[0]?.[axis] ?? 0) + 1,
    ];
    return { x: along('x'), y: along('y') };
  }

  dispose(): void {
    this.following.unsubscribe();
    this.worker.terminate();
  }

  private improve(iterations: number): void {
    this.edits = 0;
    this.iterationsDue = Math.max(this.iterationsDue, Math.min(iterations, WORK.whole / this.graph.nodeCount));
    if (!this.isMoving) void this.move();
  }

  private async move(): Promise<void> {
    this.isMoving = true;
    while (this.iterationsDue > 0 && this.graph.nodeCount > 0) {
      const ids = this.graph.nodes();
      const numbers = new Map(ids.map((id, number) => [id, number]));
      const ends = this.graph.edges().flatMap(([source, target]) => [numbers.get(source), numbers.get(target)]);
      const start = ids.map((id) => this.placeOf(id)).flatMap(({ x, y }) => [x, y]);
      const iterations = Math.min(Math.max(Math.round(WORK.step / ids.length), 10), 40);
      const end = await this.relax(Float32Array.from(start), Int32Array.from(ends as number[]), iterations);
      this.places = new Map(ids.map((id, number) => [id, { x: end[2 * number], y: end[2 * number + 1] }]));
      this.iterationsDue -= iterations;
      this.onMove();
    }
    this.isMoving = false;
  }
}
