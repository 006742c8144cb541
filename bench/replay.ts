// A real message stream through a 7-day window, settled after every row, beside a cold solve at each change.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { infer, LiveGraph, percolation, type GraphEvent } from 'cavityflow';
import { ContactWindow } from '../dist/operators/window/contact-window.js';
import { dataFolder, report, requireAgreement, skip } from './harness.js';

const WEEK = 7 * 86_400;
const TOLERANCE = 1e-4;
const TARGETS = new Map([
  [0.3, 4],
  [0.06, 1],
]);

function readRounds(folder: string): GraphEvent[][] {
  const window = new ContactWindow({ duration: WEEK });
  return readFileSync(join(folder, 'networks', 'CollegeMsg.txt'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '))
    .map(([source, target, time]) => window.add({ source, target, time: Number(time) }))
    .filter((events) => events.length > 0);
}

function replay(rounds: GraphEvent[][], p: number, afresh: boolean): { time: number; fractions: number[] } {
  const live = infer(new LiveGraph(), percolation({ p }), { tolerance: TOLERANCE });
  const start = performance.now();
  const fractions = rounds.map((events) => {
    if (afresh) live.restart();
    live.graph.apply(events);
    live.settle();
    return live.summary.giantFraction;
  });
  return { time: performance.now() - start, fractions };
}

export function run(): void {
  if (dataFolder === undefined) return skip('CollegeMsg', 'CAVITYFLOW_DATA is not set');
  const rounds = readRounds(dataFolder);
  for (const [p, atLeast] of TARGETS) {
    const [live, afresh] = [false, true].map((isAfresh) => replay(rounds, p, isAfresh));
    const error = live.fractions.reduce(
      (worst, value, at) => Math.max(worst, Math.abs(value - afresh.fractions[at])),
      0,
    );
    requireAgreement(`p = ${p}`, error, 0, 100 * TOLERANCE);
    report(`p = ${p}: live, ${rounds.length} rounds`, live.time, 'ms');
    report(`p = ${p}: worst difference in the giant fraction`, error);
    report(`p = ${p}: speedup over solving afresh`, afresh.time / live.time, '×', { atLeast });
  }
}
