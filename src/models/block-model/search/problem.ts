import type { Workspace } from '../../../engine/workspace.js';
import type { Adjacency } from '../../../graph/adjacency.js';
import { copyLinks } from '../../common/link-copy.js';
import type { Random } from '../../common/random.js';
import { Blocks } from '../blocks.js';
import type { BlockModelParams, GroupEvidence } from '../params.js';

/** A copy of the graph and the evidence at one moment, so that edits can go on while a search runs. */
export class Problem {
  readonly links: Adjacency;
  readonly nodes: Int32Array;
  readonly evidence: ReadonlyMap<number, GroupEvidence>;

  constructor(
    readonly workspace: Workspace,
    readonly params: BlockModelParams,
    evidence: ReadonlyMap<number, GroupEvidence>,
    readonly random: Random,
  ) {
    const { links, ids } = workspace.graph;
    this.links = copyLinks(links);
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
