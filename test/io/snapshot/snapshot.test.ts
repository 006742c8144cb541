import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { defineModel, giantComponent, infer, ising, LiveGraph, percolation } from '../../../src/index.js';
import { pack, unpack } from '../../../src/io/snapshot/container.js';
import { decodeSnapshot } from '../../../src/io/snapshot/decode.js';
import { encodeSnapshot } from '../../../src/io/snapshot/encode.js';
import { loadSnapshot, saveSnapshot } from '../../../src/io/snapshot/file.js';
import { copyOf, costOf, expectCloseMarginals, solved } from '../../support/compare.js';
import { randomGraph, range } from '../../support/random.js';
import { clique } from '../../support/shapes.js';

/** A graph with a history: holes among its nodes, weights, and awkward ids. */
function editedInference(model, options) {
  const live = solved(randomGraph(400, 4), model, options);
  for (const id of range(20)) live.graph.removeNode(id * 7);
  live.graph.addEdge('__proto__', 1, 2.5);
  live.graph.addEdge('\ud800 "01"\n', 2, 0.5);
  live.graph.addNode('alone');
  live.settle();
  return live;
}

const small = () => solved(new LiveGraph(clique(range(4))), percolation({ p: 0.8 }));

describe('a restored inference', () => {
  it.each([
    ['giantComponent', giantComponent(), {}],
    ['percolation', percolation({ p: 0.5, weighted: true }), { tolerance: 1e-7 }],
    ['ising', ising({ beta: 0.9, field: -0.1, weighted: true }), { maxSweeps: Infinity }],
  ])('of %s has the same results for almost no work, and follows further edits', async (_name, model, options) => {
    const live = editedInference(model, options);
    const { inference, graph } = await decodeSnapshot(await encodeSnapshot(live));
    expect([graph.nodes(), graph.edges().sort()]).toEqual([live.graph.nodes(), live.graph.edges().sort()]);
    expect([inference.marginals(), inference.summary, inference.params]).toEqual([
      live.marginals(),
      live.summary,
      live.params,
    ]);
    const cold = solved(copyOf(graph), model, options).status.messageUpdates;
    expect(inference.settle().messageUpdates).toBeLessThan(0.01 * cold);
    for (const each of [live, inference])
      costOf(each, () => [each.graph.removeNode(3), each.graph.addEdge(5, 'alone')]);
    expectCloseMarginals(inference.marginals(), live.marginals(), 1e-4);
  });

  it('has the edits of a round that was still open, waiting evidence, and the attachments', async () => {
    const live = editedInference(ising({ beta: 0.5 }));
    live.apply([
      { type: 'observe', id: 1, evidence: -1 },
      { type: 'observe', id: 'later', evidence: { field: 0.3 } },
      { type: 'setParams', params: { beta: 0.6 } },
      { type: 'removeNode', id: 2 },
    ]);
    const attachments = { window: { contacts: [['a', 'b', 1.5]] }, extra: '17-0' };
    const restored = await decodeSnapshot(await encodeSnapshot(live, attachments));
    expect(restored).toMatchObject(attachments);
    for (const each of [live, restored.inference]) costOf(each, () => each.graph.addNode('later'));
    expect(restored.inference.marginal('later')).toBeCloseTo((1 + Math.tanh(0.18)) / 2, 9);
    expectCloseMarginals(restored.inference.marginals(), live.marginals(), 1e-4);
  });

  it('solves from cold if no round had begun, or if the messages are of another layout', async () => {
    const unstarted = await encodeSnapshot(infer(small().graph, percolation({ p: 0.8 })));
    const { header, arrays } = unpack(await encodeSnapshot(small()));
    const otherLayout = await pack({ ...header, stateLayout: 0 }, { ...arrays, messages: arrays.messages.fill(0) });
    const misfit = await pack(header, { ...arrays, senders: arrays.senders.fill(99) });
    for (const bytes of [unstarted, otherLayout, misfit]) {
      const { inference } = await decodeSnapshot(bytes);
      await inference.settled();
      expectCloseMarginals(inference.marginals(), small().marginals(), 1e-5);
    }
  });

  it("needs a user's model handed back, and keeps its stored parameters", async () => {
    const rule = { name: 'count', defaults: { unit: 1 }, initial: 0, identity: 0, combine: (a, b) => a + b };
    const count = defineModel({ ...rule, send: (sum, { params }) => sum + params.unit });
    const bytes = await encodeSnapshot(solved(new LiveGraph([['a', 'b']]), count({ unit: 3 })));
    await expect(decodeSnapshot(bytes)).rejects.toThrow(/"count" includes code.*pass it as { model }/);
    await expect(decodeSnapshot(bytes, { model: giantComponent() })).rejects.toThrow(/not "giantComponent"/);
    expect((await decodeSnapshot(bytes, { model: count() })).inference.marginal('a')).toBeCloseTo(6, 9);
  });
});

describe('a damaged snapshot', () => {
  it('is refused as truncated at every length', async () => {
    const bytes = await encodeSnapshot(small());
    for (const length of range(bytes.length)) {
      await expect(decodeSnapshot(bytes.subarray(0, length))).rejects.toMatchObject({ fault: 'truncated' });
    }
  });

  it('is refused by name whichever byte is altered', async () => {
    const bytes = await encodeSnapshot(small());
    for (const at of range(bytes.length)) {
      const cause = at < 8 ? /not a cavityflow snapshot/ : at < 12 ? /version \d+, newer/ : /altered|truncated/;
      await expect(decodeSnapshot(bytes.with(at, bytes[at] ^ 0x10))).rejects.toThrow(cause);
    }
  });
});

describe('files', () => {
  it('are replaced whole, in the order of the calls', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'cavityflow-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'state.snapshot');
    await Promise.all([
      saveSnapshot(path, editedInference(giantComponent())),
      saveSnapshot(path, small(), { extra: 2 }),
    ]);
    await expect(saveSnapshot(path, small(), { extra: NaN })).rejects.toThrow(/^saveSnapshot: extra is NaN/);
    expect([(await loadSnapshot(path)).extra, await readdir(folder)]).toEqual([2, ['state.snapshot']]);
  });
});
