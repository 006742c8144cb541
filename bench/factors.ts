// Exact inference that follows its evidence: on real Bayesian networks beside bayesjs, and on a chain that grows.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import bayes, { type INetwork } from 'bayesjs';
import { FactorGraph, factors, infer, type Factor } from 'cavityflow';
import { readFactorGraph } from 'cavityflow/io';
import {
  coldSolveTime,
  dataFolder,
  mean,
  median,
  milliseconds,
  quantile,
  report,
  requireAgreement,
  skip,
} from './harness.js';

type Evidence = Record<string, string>;

const CHANGES = 400;
const PEER_CHANGES = 6;

/** Each step retracts one of the observations, or gives it again. */
function* changesOf(evidence: Evidence, count: number): Generator<[id: string, inForce: Evidence]> {
  const ids = Object.keys(evidence);
  for (let step = 0; step < count; step++) {
    const id = ids[(step >> 1) % ids.length];
    yield [id, Object.fromEntries(Object.entries(evidence).filter(([other]) => step % 2 === 1 || other !== id))];
  }
}

function forPeer(net: FactorGraph): INetwork {
  const statesOf = (id: string): string[] => [...(net.states(id) ?? [])];
  const nodes = net.variables().map((id) => {
    const { variables, table } = net.factor(id) as Factor & { table: number[] };
    const [parents, states] = [variables.slice(0, -1), statesOf(id)];
    const rowAt = (row: number): Record<string, number> =>
      Object.fromEntries(states.map((state, at) => [state, table[row * states.length + at]]));
    const whens = parents.reduce<Evidence[]>(
      (rows, parent) => rows.flatMap((when) => statesOf(parent).map((state) => ({ ...when, [parent]: state }))),
      [{}],
    );
    const cpt = parents.length === 0 ? rowAt(0) : whens.map((when, row) => ({ when, then: rowAt(row) }));
    return [id, { id, states, parents, cpt }];
  });
  return Object.fromEntries(nodes);
}

async function runNetwork(folder: string, name: string, hasPeer: boolean): Promise<void> {
  const { graph } = await readFactorGraph(join(folder, `${name}.bif.gz`));
  const { evidence } = JSON.parse(readFileSync(join(folder, `${name}.exact.json`), 'utf8')) as { evidence: Evidence };
  const live = infer(graph, factors());
  for (const [id, state] of Object.entries(evidence)) live.observe(id, state);
  live.settle();
  const times = Array.from(changesOf(evidence, CHANGES), ([id, inForce]) =>
    milliseconds(() => {
      live.observe(id, inForce[id]);
      live.settle();
      live.marginals();
    }),
  );
  report(`${name}: cold`, coldSolveTime(graph, factors(), {}, 5), 'ms');
  report(`${name}: from a change of evidence to all marginals, median`, median(times), 'ms');
  report(`${name}: the same, mean`, mean(times), 'ms');
  report(`${name}: the same, 99th percentile`, quantile(times, 0.99), 'ms');
  if (!hasPeer) return;

  const network = forPeer(graph);
  // Its first call builds the junction tree, which it then keeps.
  const theirs = bayes.inferAll(network, evidence);
  for (const [id, [first]] of live.marginals()) requireAgreement(id, first, theirs[id][network[id].states[0]], 1e-6);
  const peerTimes = Array.from(changesOf(evidence, PEER_CHANGES), ([, inForce]) =>
    milliseconds(() => bayes.inferAll(network, inForce)),
  );
  report(`${name}: bayesjs, median`, median(peerTimes), 'ms');
  report(`${name}: speedup over bayesjs, by the means`, mean(peerTimes) / mean(times), '×', { atLeast: 100 });
}

function timeChain(length: number): number {
  const net = new FactorGraph();
  const live = infer(net, factors());
  return milliseconds(() => {
    for (let id = 0; id < length; id++) {
      net.addVariable(id, 2);
      net.addFactor(id, id > 0 ? [id - 1, id] : [id], id > 0 ? [0.9, 0.1, 0.2, 0.8] : [0.5, 0.5]);
      live.settle();
    }
  });
}

export async function run(): Promise<void> {
  const [, short, long] = [1e4, 1e4, 1e5].map(timeChain);
  report('a chain of 10⁵ variables, settled after each', long / 1000, 's');
  report('the same, over a chain of 10⁴', long / short, '×', { atMost: 15 });
  if (dataFolder === undefined) return skip('Bayesian networks', 'CAVITYFLOW_DATA is not set');
  for (const name of ['alarm', 'hepar2', 'andes', 'pigs']) {
    await runNetwork(join(dataFolder, 'factors'), name, name === 'alarm' || name === 'hepar2');
  }
}
