// The spectrum in vector instructions: sweeps of the plain equations, and the update of one node with loops.
import { setTriangles } from './spectrum/elimination';
import { both, storeLanes } from './common/lanes';
import { measurePair, Plan, sendPair } from './spectrum/loops';
import { Block, sendDuePairs } from './spectrum/plain';
import { fetchAhead, listDue, Pair, PAIR_BYTES, pairs, setLinks, setPoints } from './spectrum/rows';

export function locatePoints(x: usize, computed: usize, count: usize, eta: f64, due: usize): void {
  setPoints(x, computed, count, eta, due);
}

export function locateScratch(links: usize, triangles: usize): void {
  setLinks(links);
  setTriangles(triangles);
}

/** Gives a turn to `count` nodes, up or down from `node`. Returns how many messages they sent, at two points. */
export function sendBlock(block: Block, node: usize, count: usize, direction: isize, eta: f64, share: f64): usize {
  let sent: usize = 0;
  for (; count > 0; count--, node += direction) sent += sendDuePairs(block, node, eta, share);
  return sent;
}

/** Sends the first `count` of the due points, and gives each this allowance. */
export function sendLoopPairs(allowances: usize, count: usize, plan: Plan, diagonal: f64, allowance: f64): void {
  const end = listDue(allowances, count);
  fetchAhead(plan.members, end);
  for (let at = pairs; at < end; at += PAIR_BYTES) {
    const pair = changetype<Pair>(at);
    sendPair(plan, pair, diagonal);
    storeLanes(allowances + pair.one, allowances + pair.other, both(allowance));
  }
}

/** `densities` must hold zeros, and so stands for allowances by which every point is due. */
export function measureLoopPairs(densities: usize, plan: Plan, diagonal: f64): void {
  for (let at = pairs, end = listDue(densities, usize.MAX_VALUE); at < end; at += PAIR_BYTES) {
    measurePair(plan, changetype<Pair>(at), diagonal, densities);
  }
}
