// Rounds of any size beside a cold solve. Edits to the graph are left out of both, since both need them.
import { infer, ising, percolation, type Inference, type Model } from 'cavityflow';
import { coldSolveTime, median, milliseconds, randomGraph, report, requireAgreement, worstError } from './harness.js';

const NODES = 1e5;
const RUNS = 15;

type Change = (live: Inference) => void;

function compare(name: string, model: Model, change: Change, undo: Change, timesChange = false): void {
  const live = infer(randomGraph(NODES), model);
  live.settle();
  const ratios: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const changeTime = milliseconds(() => change(live));
    const round = milliseconds(() => live.settle()) + (timesChange ? changeTime : 0);
    ratios.push(round / coldSolveTime(live.graph, { ...model, params: live.params }, {}, 1));
    if (run === 0) requireAgreement(name, worstError(live), 0, 1e-4);
    undo(live);
    live.settle();
  }
  report(`${model.name}, ${name}: round over cold solve`, median(ratios), '×', { atMost: 1.2 });
}

/** Edges lie end to end in a typed array. Marking a million event objects would take longer than a solve. */
function endsOf(seed: number): Int32Array {
  const edges = randomGraph(NODES, 6, seed).edges();
  return Int32Array.from(edges.flatMap(([source, target]) => [Number(source), Number(target)]));
}

function replacing(old: Int32Array, fresh: Int32Array, every: number): Change {
  return ({ graph }) => {
    for (let at = 0; at < old.length; at += 2 * every) graph.removeEdge(old[at], old[at + 1]);
    for (let at = 0; at < fresh.length; at += 2 * every) graph.addEdge(fresh[at], fresh[at + 1]);
  };
}

export function run(): void {
  const [present, absent] = [endsOf(1), endsOf(2)];
  for (const [model, parameter] of [
    [ising({ beta: 0.3 }), 'beta'],
    [percolation({ p: 0.3 }), 'p'],
  ] as const) {
    for (const every of [300_000, 100_000, 30_000, 10_000, 3000, 1000, 100, 10, 3, 1]) {
      const name = `${Math.ceil(present.length / 2 / every)} edges replaced`;
      compare(name, model, replacing(present, absent, every), replacing(absent, present, every));
    }
    for (const [from, to] of [
      [0.3, 0.31],
      [0.3, 0.1],
      [0.1, 0.3],
      [0.2, 0.9],
      [0.9, 0.2],
    ]) {
      const setting =
        (value: number): Change =>
        (live) =>
          live.setParams({ [parameter]: value });
      const start = { ...model, params: { ...model.params, [parameter]: from } } as Model;
      compare(`${parameter} from ${from} to ${to}`, start, setting(to), setting(from), true);
    }
  }
}
