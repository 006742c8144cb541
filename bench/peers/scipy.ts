import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { LiveGraph } from 'cavityflow';

/** Runs a script of this folder on a graph, and parses what it prints. */
export type ScipyPeer = <Result>(script: string, graph: LiveGraph, settings?: object) => Result;

/** Undefined if no Python has scipy. */
export function findScipy(): ScipyPeer | undefined {
  const python = ['/usr/bin/python3', 'python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);
  if (python === undefined) return undefined;
  return (script, graph, settings = {}) => {
    const places = new Map(graph.nodes().map((id, place) => [id, place]));
    const edges = graph.edges().map(([source, target]) => [places.get(source), places.get(target)]);
    const output = execFileSync(python, [fileURLToPath(new URL(script, import.meta.url))], {
      input: JSON.stringify({ nodes: graph.nodeCount, edges, ...settings }),
      encoding: 'utf8',
      // Both sides get one core.
      env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
    });
    return JSON.parse(output) as never;
  };
}
