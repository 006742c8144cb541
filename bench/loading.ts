// Loads whitespace edge lists of a random graph of mean degree 10, from the file to a finished LiveGraph.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, report, requireAgreement, seededRandom, skip } from './harness.js';

const ROWS_A_WRITE = 100_000;
const RUNS = 3;

// Each load has a process of its own, as on the command line. Both programs print seconds and edges, and neither
// counts the time that it takes to start and to import its library.
const OURS = `
import { readGraph } from '${import.meta.resolve('cavityflow/io')}';
const start = performance.now();
const { graph } = await readGraph(process.argv[1]);
console.log((performance.now() - start) / 1000, String(graph.edgeCount));`;

const NETWORKX = `
import sys, time, networkx
start = time.perf_counter()
graph = networkx.read_edgelist(sys.argv[1])
seconds = time.perf_counter() - start
print(seconds, graph.number_of_edges() - networkx.number_of_selfloops(graph))`;

interface Load {
  readonly seconds: number;
  readonly edges: number;
}

function writeEdgeList(path: string, rows: number): string {
  const random = seededRandom(1);
  const node = (): number => Math.floor((random() * rows) / 5);
  for (let written = 0; written < rows; written += ROWS_A_WRITE) {
    appendFileSync(path, Array.from({ length: ROWS_A_WRITE }, () => `${node()} ${node()}\n`).join(''));
  }
  return path;
}

function timeLoad(program: string, args: readonly string[]): Load {
  const loads = Array.from({ length: RUNS }, () => {
    const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8' });
    if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
    return stdout.split(' ').map(parseFloat);
  });
  return { seconds: median(loads.map(([seconds]) => seconds)), edges: loads[0][1] };
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'cavityflow-'));
  const ours = (path: string): Load => timeLoad(process.execPath, ['--input-type=module', '--eval', OURS, path]);
  try {
    const smallFile = writeEdgeList(join(folder, 'small.txt'), 1e6);
    const small = ours(smallFile);
    report('Load 10^6 edges', small.seconds, 's');
    const large = ours(writeEdgeList(join(folder, 'large.txt'), 1e7));
    report('Load 10^7 edges', large.seconds, 's');
    report('10^7 edges against 10^6', large.seconds / small.seconds, 'times', { atMost: 15 });

    const python = ['python3', '/usr/bin/python3'].find(
      (name) => spawnSync(name, ['-c', 'import networkx']).status === 0,
    );
    if (python === undefined) {
      skip('networkx', 'it is not installed');
      return;
    }
    const theirs = timeLoad(python, ['-c', NETWORKX, smallFile]);
    requireAgreement('Edges', small.edges, theirs.edges, 0);
    report("Load 10^6 edges with networkx's read_edgelist", theirs.seconds, 's');
    report('Faster than networkx by', theirs.seconds / small.seconds, 'times', { atLeast: 3 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
