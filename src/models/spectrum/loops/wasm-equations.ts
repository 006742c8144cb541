import type { Column } from '../../../graph/column.js';
import { loopEdgeCount, loopNodeCount } from '../../../graph/neighborhoods/neighborhood.js';
import type { Neighborhoods } from '../../../graph/neighborhoods/neighborhoods.js';
import { code, type Exports } from '../../../wasm/built/spectrum.js';
import { instantiate, type Instance } from '../../../wasm/loader.js';
import type { Points } from '../points.js';
import type { Plan } from './plan.js';
import { MOST_ROWS } from './systems.js';

/** Fewer numbers than this in all messages are not worth a memory of their own. */
const FEWEST_NUMBERS = 2 ** 14;
/** Sizes are in doubles: those of a `Complex`, a `Link` and a `Plan` of assembly/spectrum. */
const COMPLEX_SIZE = 4;
const LINK_SIZE = 4;
const HEAD_SIZE = 8;
const TRIANGLE_SIZE = (COMPLEX_SIZE * MOST_ROWS * (MOST_ROWS + 1)) / 2;

type Arrays = Record<
  'messages' | 'allowances' | 'x' | 'densities' | 'pairs' | 'triangles' | 'scratch',
  Float64Array
> & {
  computed: Int32Array;
};

/** A started module, with the messages in its memory. */
interface Home extends Instance<Exports, Arrays> {
  /** `scratch` as integers. */
  readonly words: Int32Array;
  /** The plan that lies in `scratch`. A hub comes back for each piece of its points. */
  loaded?: Plan;
}

/**
 * The equations with loops in WebAssembly, two points at a time.
 *
 * The messages and the allowances lie in the module's memory, as the arrays of their columns. JavaScript reads and
 * writes them as ever, so either path can take any update. The node at hand and its plan are copied in.
 */
export class WasmEquations {
  private home: Home | undefined;
  private scratchSize = 0;
  /** The messages for which the module could not start. */
  private refused: Float64Array | undefined;

  constructor(
    private readonly neighborhoods: Neighborhoods,
    private readonly plans: ReadonlyMap<number, Plan>,
    private readonly points: Points,
  ) {}

  /** The other methods are for when this is true. */
  get isReady(): boolean {
    return this.home !== undefined;
  }

  /** Call when the node's neighbourhood or plan is new. */
  reserve(node: number): void {
    const plan = this.plans.get(node);
    const rows = this.neighborhoods.links.degree[node] + 2;
    let size = HEAD_SIZE + (LINK_SIZE + COMPLEX_SIZE + 1) * rows;
    if (plan) {
      size += COMPLEX_SIZE * plan.systemCount + plan.entries.length + plan.steps.length + plan.cutSystems.length;
    }
    this.scratchSize = Math.max(this.scratchSize, size);
  }

  /** Call before each piece of work, since an edit may give a column a new array. */
  follow(messages: Column): void {
    const { allowances, x, computed, eta } = this.points;
    const old = this.home?.arrays;
    const isCurrent = old?.messages === messages.values && old.allowances === allowances.values;
    if (!isCurrent || old.scratch.length < this.scratchSize) this.home = this.moveIn(messages);
    if (this.home === undefined) return;
    const { arrays, exports } = this.home;
    arrays.x.set(x);
    arrays.computed.set(computed);
    exports.locatePoints(
      arrays.x.byteOffset,
      arrays.computed.byteOffset,
      computed.length,
      eta,
      arrays.pairs.byteOffset,
    );
    exports.locateScratch(arrays.scratch.byteOffset, arrays.triangles.byteOffset);
  }

  /** Sends the first `count` of the node's due points, and gives each this allowance. */
  sendDue(node: number, count: number, diagonal: number, allowance: number): void {
    const { arrays, exports } = this.home as Home;
    const { links } = this.neighborhoods;
    const slots = this.neighborhoods.slotsOf(node);
    exports.sendLoopPairs(this.addressOfAllowances(node), count, this.load(node, slots), diagonal, allowance);
    for (let member = 1; member <= links.degree[node]; member++) {
      const overdraft = arrays.scratch[LINK_SIZE * member - 1];
      if (overdraft > 0) this.points.noteOverdraft(links.neighbor[slots[member]], overdraft);
    }
  }

  /** Writes those at the computed points. */
  writeDensities(node: number, diagonal: number, densities: Float64Array): void {
    const { arrays, exports } = this.home as Home;
    const plan = this.load(node, this.neighborhoods.slotsOf(node));
    exports.measureLoopPairs(arrays.densities.fill(0).byteOffset, plan, diagonal);
    densities.set(arrays.densities);
  }

  private addressOfAllowances(node: number): number {
    return (this.home as Home).arrays.allowances.byteOffset + 8 * node * this.points.count;
  }

  /** Fills the scratch space with the node's links, its plan's head, room to work in, and the plan. Gives the head's address. */
  private load(node: number, slots: Int32Array): number {
    const home = this.home as Home;
    const { arrays, words } = home;
    const { scratch, messages } = arrays;
    const { neighbor, reverse } = this.neighborhoods.links;
    const neighborhood = this.neighborhoods.of(node);
    const { nodes, weights, loopBranches } = neighborhood;
    const firstPlain = loopNodeCount(neighborhood);
    const edgeShift = loopEdgeCount(neighborhood) - firstPlain;
    const rowBytes = 16 * this.points.count;
    const [firstRow, firstAllowance] = [messages.byteOffset, this.addressOfAllowances(0)];
    let head = 0;
    for (let member = 1; member < nodes.length; member++, head += LINK_SIZE) {
      const slot = slots[member];
      const weight = weights !== undefined && member >= firstPlain ? weights[member + edgeShift] : 1;
      words[2 * head] = firstRow + slot * rowBytes;
      words[2 * head + 1] = firstRow + reverse[slot] * rowBytes;
      words[2 * head + 2] = firstAllowance + (neighbor[slot] * rowBytes) / 2;
      scratch[head + 2] = weight * weight;
      scratch[head + 3] = 0;
    }

    const plan = this.plans.get(node);
    const systemCount = plan?.systemCount ?? 0;
    const start = scratch.byteOffset;
    const inputs = head + HEAD_SIZE;
    const solutions = inputs + COMPLEX_SIZE * nodes.length;
    const entries = solutions + COMPLEX_SIZE * systemCount;
    let field = 2 * head;
    for (const count of [nodes.length - 1, firstPlain, loopBranches, systemCount]) words[field++] = count;
    for (const place of [inputs, solutions, entries]) words[field++] = start + 8 * place;
    if (plan !== undefined && plan !== home.loaded) {
      scratch.set(plan.entries, entries);
      let word = 2 * (entries + plan.entries.length);
      for (const array of [plan.steps, plan.cutStarts, plan.cutBranches, plan.cutSystems]) {
        words[field++] = start + 4 * word;
        words.set(array, word);
        word += array.length;
      }
    }
    home.loaded = plan;
    return start + 8 * head;
  }

  private moveIn(messages: Column): Home | undefined {
    const { allowances, count } = this.points;
    if (messages.values.length < FEWEST_NUMBERS || messages.values === this.refused) return undefined;
    const instance = instantiate(code, (allocate) => ({
      x: allocate(Float64Array, count),
      computed: allocate(Int32Array, count),
      densities: allocate(Float64Array, count),
      pairs: allocate(Float64Array, count + 1),
      triangles: allocate(Float64Array, 2 * TRIANGLE_SIZE),
      // Room to spare keeps a growing hub from moving everything again and again.
      scratch: allocate(Float64Array, 2 * this.scratchSize),
      allowances: allocate(Float64Array, allowances.values.length),
      messages: allocate(Float64Array, messages.values.length),
    }));
    this.refused = instance ? undefined : messages.values;
    if (instance === undefined) return undefined;
    const { arrays } = instance;
    arrays.messages.set(messages.values);
    arrays.allowances.set(allowances.values);
    messages.replace(arrays.messages);
    allowances.replace(arrays.allowances);
    const { buffer, byteOffset, length } = arrays.scratch;
    return { ...instance, words: new Int32Array(buffer, byteOffset, 2 * length) };
  }
}
