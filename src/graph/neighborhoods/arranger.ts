import type { NodeKey } from '../ids.js';
import { rootOf } from '../roots.js';
import type { GraphStore } from '../store.js';
import { withRoom } from '../typed-arrays.js';
import type { CycleSearch } from './cycle-search.js';
import type { Neighborhood } from './neighborhood.js';

function compareKeys(one: NodeKey, other: NodeKey): number {
  if (typeof one !== typeof other) return typeof one === 'number' ? -1 : 1;
  return one < other ? -1 : 1;
}

/** Turns what a search has found into a neighbourhood. */
export class Arranger {
  /** By node: its place in the list at hand. */
  private places = new Int32Array(0);

  constructor(
    private readonly graph: GraphStore,
    private readonly isWeighted: boolean,
  ) {}

  arrange(search: CycleSearch): Neighborhood {
    const { start, degree, neighbor, reverse, nodeLimit } = this.graph.links;
    const { center, members, rim } = search;
    const places = (this.places = withRoom(this.places, nodeLimit));
    const branches = this.branchesOf(search);
    const nodes = [center];
    const nodeStart = [1];
    const branchOf = [0];
    branches.forEach((branch, index) => {
      for (const node of branch) {
        places[node] = nodes.push(node) - 1;
        branchOf.push(index);
      }
      nodeStart.push(nodes.length);
    });
    places[center] = 0;

    // Each edge goes by the slot that holds its higher end.
    const slots: number[] = [];
    const loneSlots: number[] = [];
    for (let slot = start[center], end = slot + degree[center]; slot < end; slot++) {
      (members.has(neighbor[slot]) ? slots : loneSlots).push(slot);
    }
    const toOf = (slot: number): number => places[neighbor[slot]];
    const fromOf = (slot: number): number => toOf(reverse[slot]);
    for (let at = 0; at < rim.size; at++) {
      const slot = rim.members[at];
      slots.push(fromOf(slot) < toOf(slot) ? slot : reverse[slot]);
    }
    slots.sort((a, b) => branchOf[toOf(a)] - branchOf[toOf(b)] || fromOf(a) - fromOf(b) || toOf(a) - toOf(b));

    const edgeStart = [0];
    slots.forEach((slot, edge) => (edgeStart[branchOf[toOf(slot)] + 1] = edge + 1));
    for (const slot of loneSlots) {
      places[neighbor[slot]] = nodes.length;
      nodeStart.push(nodes.push(neighbor[slot]));
      edgeStart.push(slots.push(slot));
    }
    // A copy sheds the spare room that pushing leaves.
    return {
      nodes: nodes.slice(),
      from: slots.map(fromOf),
      to: slots.map(toOf),
      weights: this.weightsOf(slots),
      nodeStart: nodeStart.slice(),
      edgeStart: edgeStart.slice(),
      loopBranches: branches.length,
    };
  }

  /** The connected parts of the rim, each in the order of its ids, and ordered by their first ids. */
  private branchesOf({ members, rim }: CycleSearch): number[][] {
    const { places } = this;
    const { ids, links } = this.graph;
    const sorted: number[] = [];
    for (let at = 0; at < members.size; at++) sorted.push(members.members[at]);
    sorted.sort((one, other) => compareKeys(ids.keyOf(one), ids.keyOf(other)));
    const parents = sorted.map((node, place) => (places[node] = place));
    for (let at = 0; at < rim.size; at++) {
      const slot = rim.members[at];
      const one = rootOf(parents, places[links.neighbor[slot]]);
      const other = rootOf(parents, places[links.neighbor[links.reverse[slot]]]);
      parents[Math.max(one, other)] = Math.min(one, other);
    }
    const branches = new Map<number, number[]>();
    sorted.forEach((node, place) => {
      const root = rootOf(parents, place);
      if (root === place) branches.set(root, [node]);
      else branches.get(root)?.push(node);
    });
    return [...branches.values()];
  }

  private weightsOf(slots: readonly number[]): number[] | undefined {
    if (!this.isWeighted || !this.graph.hasWeights) return undefined;
    const weights = slots.map((slot) => this.graph.weightAt(slot));
    return weights.some((weight) => weight !== 1) ? weights : undefined;
  }
}
