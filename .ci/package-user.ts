// What check-package runs in a project that has installed cavityflow. Its argument is the command's answer for K4.
import { LiveGraph, percolation } from 'cavityflow';
import { followGraphology } from 'cavityflow/graphology';
import { readGraph } from 'cavityflow/io';
import { propagate, slidingWindow, topK } from 'cavityflow/operators';
import { inferInWorker } from 'cavityflow/worker';
import { from, lastValueFrom } from 'rxjs';

// The project has no types of Node, which shows that the package needs none.
declare const process: { argv: string[] };

const P = 0.8;
/** The closed form where every degree is 3. */
const EXPECTED = 1 - ((1 - P) / P) ** 3;

function check(name: string, value: number | undefined): void {
  if (!(Math.abs(Number(value) - EXPECTED) < 1e-4)) throw new Error(`${name} gave ${value}, not ${EXPECTED}.`);
  console.log(`${name}: ${value}`);
}

check('the command', JSON.parse(process.argv[2]).summary.giantFraction);

const { graph } = await readGraph(new TextEncoder().encode('a b\na c\na d\nb c\nb d\nc d\n'));
const contacts = from(graph.edges().map(([source, target], time) => ({ source, target, time })));
const leaders = contacts.pipe(slidingWindow({ duration: 10 }), propagate(percolation({ p: P })), topK(1));
check('the operators', (await lastValueFrom(leaders))[0].marginal);

const live = inferInWorker(new LiveGraph(graph.edges()), percolation({ p: P }));
await live.settled();
check('the worker', await live.marginal('a'));

if (typeof followGraphology !== 'function') throw new Error('cavityflow/graphology lacks followGraphology.');
