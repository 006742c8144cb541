// From a result and its estimate to a verdict.
import type { Job } from '../engine/job.js';
import { show } from '../graph/checks.js';
import type { NodeKey } from '../graph/ids.js';
import { CALL, PROBABILITY_STAKES, type Estimate, type Figure, type Stakes } from './estimate.js';
import { compareNodes, type Marginal, type Margins, type NodeFindings } from './nodes.js';
import type { Check, SummaryComparison, Verdict } from './types.js';
import { aboutFigure, aboutMean, aboutNode } from './words.js';

/** The numbers of a result, with the marginals in the order of `ids`. */
export interface Claim {
  readonly ids: readonly NodeKey[];
  readonly summary: object;
  readonly marginals: readonly (Marginal | undefined)[];
}

export interface Judgement extends Omit<Check, 'marginal'> {
  /** The difference that the verdict rests on, where 1 is one that matters. */
  readonly gap: number;
  /** Whether that is a difference in the nodes. */
  readonly restsOnNodes: boolean;
}

/** The outcome of one test. */
interface Finding {
  readonly verdict: Verdict;
  readonly gap: number;
  readonly words: string;
  readonly cause?: string;
  readonly summary?: SummaryComparison;
}

/** The margins for a single estimate whose error is known. */
const STRICT = 2.8;
const LENIENT = 2;
/** A slack of more standard errors than this is blamed for an open verdict, and else the noise is. */
const SLACK_OVER_NOISE = 1.5;
const NOISY = 'the estimate is too noisy to tell';
const SMALL_GRAPH = 'the graph is too small to tell';
const BORDERLINE = 'that is on the edge of mattering';
const GRAVITY: Record<Verdict, number> = { agrees: 0, inconclusive: 1, differs: 2 };

/** Chance would take one of `count` estimates past `strict` in about one check out of 200. */
function marginsFor(count: number, freedom: number): Margins {
  // An error that is itself estimated has the heavier tails of Student's t.
  const widened = (normal: number): number =>
    freedom === Infinity
      ? normal
      : Math.sqrt(freedom * Math.expm1((normal ** 2 * (freedom - 1.5)) / (freedom - 1) ** 2));
  return { strict: widened(Math.sqrt(STRICT ** 2 + 2 * Math.log(Math.max(1, count)))), lenient: widened(LENIENT) };
}

/** `size` is the difference as measured. The true one is surely between `floor` and `ceiling`. */
function verdictOf(size: number, floor: number, ceiling: number, { matters, least, most }: Stakes): Verdict {
  if (size >= matters) return floor > least ? 'differs' : 'inconclusive';
  return ceiling < most ? 'agrees' : 'inconclusive';
}

export function gravest<Item extends Pick<Finding, 'verdict' | 'gap'>>(findings: readonly Item[]): Item {
  return findings.reduce((one, other) =>
    (GRAVITY[other.verdict] - GRAVITY[one.verdict] || other.gap - one.gap) > 0 ? other : one,
  );
}

export function* judge(claim: Claim, estimate: Estimate): Job<Judgement> {
  const { method, figures, freedom, doubt, refutation } = estimate;
  if (refutation) return { method, verdict: 'differs', reason: refutation, gap: Infinity, restsOnNodes: false };
  const points = figures.map((figure, at) => compareFigure(claim.summary, figure, at));
  const margins = marginsFor(figures.length, freedom);
  const ofFigures = figures.flatMap((figure, at) => testFigure(figure, points[at], margins, estimate));

  const nodeMargins = marginsFor(estimate.nodes?.means.length ?? 0, freedom);
  const nodes = estimate.nodes && (yield* compareNodes(claim.ids, claim.marginals, estimate.nodes, nodeMargins));
  const findings = [...ofFigures, ...(nodes ? testNodes(nodes, nodeMargins, estimate) : [])];
  const unjudged: Finding = { verdict: 'inconclusive', gap: 0, words: 'there are no marginals to compare' };
  const { verdict, gap, words, cause, summary } = findings.length > 0 ? gravest(findings) : unjudged;
  return {
    method,
    verdict: doubt === undefined ? verdict : 'inconclusive',
    reason: doubt ?? (verdict === 'inconclusive' && cause ? `${words}, but ${cause}` : words),
    summary: ofFigures.length > 0 ? gravest(ofFigures).summary : points[0],
    points: figures[0]?.x === undefined ? undefined : points,
    nodes: nodes && {
      count: nodes.count,
      meanDifference: nodes.meanDifference,
      meanStandardError: nodes.meanStandardError,
      furthest: nodes.furthest,
    },
    gap,
    restsOnNodes: summary === undefined,
  };
}

function compareFigure(summary: object, { name, x, estimate, standardError }: Figure, at: number): SummaryComparison {
  const figure = Reflect.get(summary, name) as Marginal | undefined;
  const value = typeof figure === 'number' ? figure : figure?.[at];
  if (typeof value !== 'number' || Number.isNaN(value)) {
    throw new TypeError(`${CALL}: summary.${name} is ${show(figure)}; give the summary of this model's result.`);
  }
  return { name, ...(x !== undefined && { x }), value, estimate, standardError, difference: value - estimate };
}

function testFigure(
  { slack, stakes }: Figure,
  summary: SummaryComparison,
  { strict, lenient }: Margins,
  { method, slackCause = SMALL_GRAPH }: Estimate,
): Finding[] {
  if (stakes === undefined) return [];
  const { difference, standardError } = summary;
  const size = Math.abs(difference);
  const room = difference > 0 ? slack.above : slack.below;
  const floor = size - room - strict * standardError;
  const ceiling = size + Math.min(slack.above, slack.below) + lenient * standardError;
  const isBorderline = size > stakes.most && size < stakes.matters;
  const blur = room > SLACK_OVER_NOISE * standardError ? slackCause : NOISY;
  const cause = isBorderline ? BORDERLINE : blur;
  const verdict = verdictOf(size, floor, ceiling, stakes);
  return [{ verdict, gap: size / stakes.matters, words: aboutFigure(method, summary), cause, summary }];
}

function testNodes(
  nodes: NodeFindings,
  { strict, lenient }: Margins,
  { method, figures, nodes: given }: Estimate,
): Finding[] {
  const { meanDifference, meanStandardError, furthest, widest, ceiling } = nodes;
  const { matters } = PROBABILITY_STAKES;
  if (given?.test === 'none') return [];
  if (given?.test === 'each') {
    const [worst] = furthest;
    const floor = Math.abs(worst.difference) - strict * worst.standardError;
    const verdict = verdictOf(Math.abs(worst.difference), floor, ceiling, PROBABILITY_STAKES);
    // Short of a sure difference, the reader should hear of the one that looks largest, however noisy it is.
    const words = aboutNode(method, verdict === 'differs' ? worst : widest);
    return [{ verdict, gap: Math.abs(widest.difference) / matters, words, cause: NOISY }];
  }
  // Noise only adds to a mean of sizes. A probability moves half as far as a magnetization.
  const size = Math.max(0, meanDifference - meanStandardError / 2);
  const floor = meanDifference - lenient * meanStandardError - figures[0].slack.above / 2;
  const verdict = verdictOf(size, given?.test === 'veto' ? 0 : floor, meanDifference, PROBABILITY_STAKES);
  const cause = given?.test === 'veto' ? 'with no field the two may be in different branches' : NOISY;
  return [{ verdict, gap: size / matters, words: aboutMean(method, nodes), cause }];
}
