// Rounds of any size beside a cold solve. Edits to the graph are left out of both, since both need them.
import { infer, ising, percolation, type GraphEvent, type Inference, type Model } from 'cavityflow';
import { coldSolveTime, median, milliseconds, randomGraph, report, requireAgreement, worstError } from './harness.js';

const NODES = 1e5;
const RUNS = 9;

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

function applying(type: 'addEdge' | 'removeEdge', edges: [string, string, number][]): Change {
  const events = edges.map(([source, target]): GraphEvent => ({ type, source, target }));
  return (live) => live.graph.apply(events);
}

export function run(): void {
  const present = randomGraph(NODES).edges();
  const absent = randomGraph(NODES, 6, 2).edges();
  for (const [model, parameter] of [
    [ising({ beta: 0.3 }), 'beta'],
    [percolation({ p: 0.3 }), 'p'],
  ] as const) {
    for (const every of [300_000, 100_000, 30_000, 10_000, 3000, 1000, 100, 10, 3, 1]) {
      const [leaving, coming] = [present, absent].map((edges) => edges.filter((_, at) => at % every === 0));
      const replace = (old: typeof present, fresh: typeof present): Change => {
        const steps = [applying('removeEdge', old), applying('addEdge', fresh)];
        return (live) => steps.forEach((step) => step(live));
      };
      compare(`${leaving.length} edges replaced`, model, replace(leaving, coming), replace(coming, leaving));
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
