import type { Workspace } from '../../../engine/workspace.js';
import { Adjacency } from '../../../graph/adjacency.js';
import { Blocks } from '../blocks.js';
import type { BlockModelParams, GroupEvidence } from '../params.js';
import type { Random } from './random.js';

/** A copy of the graph and the evidence at one moment, so that edits can go on while a search runs. */
export class Problem {
  readonly links = new Adjacency();
  readonly nodes: Int32Array;
  readonly evidence: ReadonlyMap<number, GroupEvidence>;

  constructor(
    readonly workspace: Workspace,
    readonly params: BlockModelParams,
    evidence: ReadonlyMap<number, GroupEvidence>,
    readonly random: Random,
  ) {
    const { links, ids } = workspace.graph;
    for (const name of ['start', 'degree', 'neighbor', 'reverse'] as const) this.links[name] = links[name].slice();
    this.links.nodeLimit = links.nodeLimit;
    this.links.edgeCount = links.edgeCount;
    this.nodes = new Int32Array(ids.size);
    let count = 0;
    workspace.forEachNode((node) => (this.nodes[count++] = node));
    this.evidence = new Map(evidence);
  }

  get isLearning(): boolean {
    return this.params.omega === undefined;
  }

  withGivenPriors(learned: Blocks): Blocks {
    return this.params.priors ? new Blocks(learned.omega, Float64Array.from(this.params.priors)) : learned;
  }
}
