import type { Slack } from './estimate.js';

/** Below this many nodes, no cluster can be told from a giant one. */
export const FEWEST_NODES = 100;

export const TOO_SMALL = `a graph with under ${FEWEST_NODES} connected nodes is too small to tell`;

/** The slack is at most so many times the size of a cluster at the threshold. */
const MOST_SLACK: Slack = { below: 2.5, above: 0.6 };

/**
 * A finite graph always has a largest cluster, and near a threshold that is neither giant nor negligible. This measures
 * how uncertain that makes it, from the size of its nearest rival and from how much it varies.
 */
export class SizeEffect {
  private samples = 0;
  private sum = 0;
  private squares = 0;
  private rivals = 0;

  /** `connected` is the number of nodes in the largest component. */
  constructor(
    private readonly connected: number,
    private readonly nodeCount: number,
  ) {}

  record(largest: number, rival: number): void {
    this.samples++;
    this.sum += largest;
    this.squares += largest * largest;
    this.rivals += rival;
  }

  get slack(): Slack {
    const { samples, sum, squares, nodeCount } = this;
    const spread = Math.sqrt(Math.max(0, squares / samples - (sum / samples) ** 2));
    const rival = this.rivals / samples;
    // Clusters at the threshold of a random graph have about this size. Larger rivals come of structure, not of size.
    const critical = this.connected ** (2 / 3);
    return {
      below: Math.min(2 * (rival + spread), MOST_SLACK.below * critical) / nodeCount,
      above: Math.min(rival + spread / 4, MOST_SLACK.above * critical) / nodeCount,
    };
  }
}
