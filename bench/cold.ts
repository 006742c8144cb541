// Cold solves beside a plain C sweep of equal accuracy.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { infer, ising, percolation, type LiveGraph, type Model } from 'cavityflow';
import { coldSolveTime, median, randomGraph, report, requireAgreement, skip } from './harness.js';

const PARAMETER = 0.3;
const TURNS_BY_SIZE = new Map([
  [1e5, 15],
  [1e6, 3],
]);

interface PeerResult {
  readonly error: number;
  readonly sweeps: number;
  /** Times with and without a stopping test. */
  readonly checked: number[];
  readonly unchecked: number[];
}

function writeProblem(path: string, graph: LiveGraph, model: Model): void {
  const live = infer(graph, model);
  live.settle();
  const edges = graph.edges();
  const arrays = [
    Int32Array.of(graph.nodeCount, graph.edgeCount),
    Int32Array.from(edges, ([source]) => Number(source)),
    Int32Array.from(edges, ([, target]) => Number(target)),
    new Float64Array(graph.nodeCount).map((_, id) => live.marginal(id) as number),
  ];
  live.dispose();
  writeFileSync(path, Buffer.concat(arrays.map((array) => Buffer.from(array.buffer))));
}

/** The two sides take turns, so that drift in the machine hits both alike. */
function compare(program: string, problem: string, graph: LiveGraph, model: Model, turnCount: number): void {
  const name = `${model.name}, ${graph.nodeCount.toLocaleString('en')} nodes`;
  writeProblem(problem, graph, model);
  const turns = Array.from({ length: turnCount }, () => {
    const ours = coldSolveTime(graph, model);
    const output = execFileSync(program, [problem, model.name, String(PARAMETER)], { encoding: 'utf8' });
    const peer = JSON.parse(output) as PeerResult;
    return { ...peer, ours, checked: median(peer.checked), unchecked: median(peer.unchecked) };
  });
  const [{ error, sweeps }] = turns;
  const [ours, checked, unchecked] = (['ours', 'checked', 'unchecked'] as const).map((side) =>
    median(turns.map((turn) => turn[side])),
  );
  requireAgreement(name, error, 0, 1e-4);
  report(`${name}: cold solve, worst error ${error.toExponential(1)}`, ours, 'ms');
  report(`${name}: C, ${sweeps} sweeps`, checked, 'ms');
  report(`${name}: ours over C`, ours / checked, '×', { atMost: 1.5 });
  report(`${name}: ours over C that is told when to stop`, ours / unchecked, '×');
}

export function run(): void {
  const folder = mkdtempSync(join(tmpdir(), 'cavityflow-bench-'));
  try {
    const program = join(folder, 'sweep');
    const source = fileURLToPath(new URL('peers/sweep.c', import.meta.url));
    if (spawnSync('gcc', ['-O3', source, '-o', program, '-lm']).status !== 0) return skip('C sweep', 'gcc is missing');
    for (const [nodeCount, turnCount] of TURNS_BY_SIZE) {
      const graph = randomGraph(nodeCount);
      for (const model of [ising({ beta: PARAMETER }), percolation({ p: PARAMETER })]) {
        compare(program, join(folder, 'problem'), graph, model, turnCount);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
