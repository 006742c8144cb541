import { addTo } from '../../graph/lists.js';
import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';

/** About how many additions all the messages of one node may take: a few milliseconds' worth. */
const MOST_WORK = 2 ** 19;
/** A cavity lacks the edges of a few members, so it redoes the steps that lead on from each of them. */
const MEMBERS_CUT_BY_A_CAVITY = 4;

/** Summing out one member leaves a table over the `others` that it was still tied to. The centre, 0, always stays. */
export interface Elimination {
  readonly member: number;
  readonly others: number[];
}

/**
 * The order in which to sum out the members of a branch: those with the fewest ties first. It follows from the
 * branch alone, so it does not depend on history.
 */
export function* eliminations(
  { from, to, nodeStart, edgeStart }: Neighborhood,
  branch: number,
): Generator<Elimination> {
  const ties = new Map<number, Set<number>>();
  for (let member = nodeStart[branch]; member < nodeStart[branch + 1]; member++) ties.set(member, new Set());
  for (let edge = edgeStart[branch]; edge < edgeStart[branch + 1]; edge++) {
    ties.get(from[edge])?.add(to[edge]);
    ties.get(to[edge])?.add(from[edge]);
  }
  while (ties.size > 0) {
    let fewest = Infinity;
    for (const tied of ties.values()) fewest = Math.min(fewest, tied.size);
    // Taking many unrelated members in one pass keeps the tree of steps shallow.
    const touched = new Set<number>();
    for (const [member, tied] of ties) {
      if (tied.size > fewest || touched.has(member)) continue;
      const others = [...tied];
      yield { member, others };
      ties.delete(member);
      for (const other of others) {
        const theirs = ties.get(other);
        if (theirs === undefined) continue;
        touched.add(other);
        theirs.delete(member);
        for (const next of others) if (next !== other) theirs.add(next);
      }
    }
  }
}

/** Whether the sums over a neighbourhood are cheap enough, with so many states to a node. */
export function isAffordable(neighborhood: Neighborhood, states: number): boolean {
  const { nodeStart, loopBranches } = neighborhood;
  let work = 0;
  for (let branch = 0; branch < loopBranches; branch++) {
    const members = nodeStart[branch + 1] - nodeStart[branch];
    // The tables that no step has taken up yet, by each of their members, with how many members they have summed out.
    const waiting = new Map<number, { summedOut: number }[]>();
    for (const { member, others } of eliminations(neighborhood, branch)) {
      const table = { summedOut: 1 };
      for (const input of waiting.get(member) ?? []) {
        table.summedOut += input.summedOut;
        input.summedOut = 0;
      }
      for (const other of others) addTo(waiting, other, table);
      const repeats = Math.min(members, MEMBERS_CUT_BY_A_CAVITY * table.summedOut);
      work += repeats * states ** (others.length + 1) * (others.length + 2);
      if (work > MOST_WORK) return false;
    }
  }
  return true;
}
