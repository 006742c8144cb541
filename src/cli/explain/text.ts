import type { Descriptor } from '../../descriptors/descriptor.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { FactorGraph } from '../../index.js';
import { counted, quote } from '../../io/wording.js';
import type { Explanation } from '../../live/explain.js';
import type { Inference } from '../../live/inference.js';
import { NEIGHBORS_LISTED } from '../flags/output.js';
import { nodeTable, type Named } from '../output/nodes.js';
import { formatTable, type Cell } from '../output/table.js';
import { readable } from '../output/text.js';
import { gaugeFor, type ClassNames, type Gauge } from './gauge.js';

export interface Context extends Pick<Named, 'labels'> {
  readonly live: Inference;
  /** These two are the model as the user gave it, which `live` may hold in another form. */
  readonly graph: LiveGraph;
  readonly params: object;
  /** For a model whose states have names. */
  readonly namedIn?: FactorGraph;
  /** For a model that can be solved either way. */
  readonly exact?: boolean;
  readonly descriptor: Descriptor;
  readonly names: ClassNames;
  readonly top: number | undefined;
}

type Reason = Explanation['neighbors'][number];

const MOST_VARIABLES = 6;
/** A smaller difference may be rounding, and then its sign means nothing. */
const ROUNDING = 1e-13;

/** What sends a node its messages. */
function senderIn({ graph }: Context): string {
  return graph instanceof FactorGraph ? 'factor' : 'neighbour';
}

function keyFor(context: Context): string {
  return (
    `"Without it" is this node's result with that one ${senderIn(context)}, or that one piece of evidence, left out.\n` +
    'The effects overlap, so they need not add up.\n'
  );
}

function gaugeOf(id: string, { live, descriptor, params, names, namedIn }: Context): Gauge {
  return gaugeFor(descriptor, live.marginal(id), params, names, namedIn?.states(id));
}

/** An explanation for a reader who knows the data and not the method. */
export function explanationText(id: string, explanation: Explanation, context: Context): string {
  const { live, labels, exact } = context;
  const { alone } = explanation;
  const gauge = gaugeOf(id, context);
  const label = labels.get(id) ?? id;
  const evidence = live.evidence(id);
  const opening = [
    `Node ${quote(id)}${label === id ? '' : ` (${quote(label)})`}: ${gauge.statement}.\n`,
    exact === false ? 'This is an estimate, not an exact result.\n' : '',
    evidence === undefined
      ? ''
      : `It is a known case itself, with the evidence: ${gauge.describeEvidence(evidence)}.\n`,
    `Alone, with no ${senderIn(context)}s, it would be ${gauge.describe(alone)}.\n`,
  ].join('');
  const account = new Account(id, explanation, gauge, context);
  const parts = [account.neighbors(), account.sources()];
  return [opening, ...parts, account.hasTables ? keyFor(context) : ''].filter(Boolean).join('\n');
}

/** The two lists of an explanation, each as a table under a heading or as a sentence that says why it is empty. */
class Account {
  hasTables = false;

  constructor(
    private readonly id: string,
    private readonly explanation: Explanation,
    private readonly gauge: Gauge,
    private readonly context: Context,
  ) {}

  neighbors(): string {
    const { gauge } = this;
    const { graph, top = NEIGHBORS_LISTED } = this.context;
    const sender = senderIn(this.context);
    const count = this.explanation.neighbors.length;
    if (count === 0) return `It has no ${sender}s.\n`;
    const telling = this.ranked(this.explanation.neighbors, ROUNDING);
    if (telling.length === 0) {
      return count === 1
        ? `Leaving out its one ${sender} changes nothing.\n`
        : `Leaving out any one of its ${counted(count, sender)} changes nothing.\n`;
    }
    const shown = telling.slice(0, top);
    const table = graph instanceof FactorGraph ? this.factorTable(shown, graph) : this.neighborTable(shown);
    const raising = telling.filter((reason) => this.effectOf(reason) > 0).length;
    const lowering = telling.filter((reason) => this.effectOf(reason) < 0).length;
    const tally = raising + lowering > 0 ? ` (raising the result: ${raising}, lowering it: ${lowering})` : '';
    const rest = telling.length > top ? `(${telling.length - top} more: see --top or --json)\n` : '';
    const legend = graph.directed
      ? '"In" is an arc from the neighbour to this node, and "out" is one the other way.\n'
      : '';
    const isShared = telling.every(
      ({ without }) => gauge.describe(without) === gauge.describe(this.explanation.marginal),
    );
    const verdict = isShared
      ? `No one ${sender} decides it: without any one, the others give nearly the same result.\n`
      : '';
    return `${verdict}The ${sender}s that matter most, of ${count}${tally}:\n${table}${rest}${table && legend}`;
  }

  sources(): string {
    const { live } = this.context;
    const { tolerance } = live.engine('explain').settings;
    // Each of these comes from a solve of its own, which is no finer than the tolerance.
    const telling = this.ranked(this.explanation.sources, tolerance);
    if (telling.length === 0) {
      const hasEvidence = live.graph.nodes().some((node) => live.evidence(node) !== undefined);
      return hasEvidence ? `No one known case was found to change the result by ${readable(tolerance)} or more.\n` : '';
    }
    const table = this.table(telling, ['evidence'], (other) => [
      gaugeOf(other, this.context).describeEvidence(live.evidence(other)),
    ]);
    return `The known cases that matter most:\n${table}`;
  }

  private neighborTable(shown: readonly Reason[]): string {
    const { id, gauge } = this;
    const { live, graph, params } = this.context;
    const isWeighted = Reflect.get(params, 'weighted') === true && !this.context.descriptor.takesContacts;
    const hasLinks = graph.directed || isWeighted;
    const linkHeading = graph.directed ? 'arcs' : 'weight';
    return this.table(shown, [...(hasLinks ? [linkHeading] : []), 'own result'], (other) => [
      ...(hasLinks ? [linkBetween(graph, id, other, isWeighted)] : []),
      gauge.describe(live.marginal(other)),
    ]);
  }

  private factorTable(shown: readonly Reason[], graph: FactorGraph): string {
    return this.table(shown, ['variables'], (factor) => {
      const variables = graph.factor(factor)?.variables ?? [];
      const rest = variables.length - MOST_VARIABLES;
      return [variables.slice(0, MOST_VARIABLES).join(', ') + (rest > 0 ? ` and ${rest} more` : '')];
    });
  }

  /** How much higher the result is with it than without. NaN if there is no result without it. */
  private effectOf({ without }: Reason): number {
    return this.gauge.levelOf(this.explanation.marginal) - this.gauge.levelOf(without);
  }

  /** Those with an effect, the largest first. One may leave an estimate where it is and still make it surer. */
  private ranked(reasons: readonly Reason[], least: number): Reason[] {
    const { gauge } = this;
    const sizeOf = (reason: Reason): number =>
      Number.isNaN(this.effectOf(reason)) ? Number.MAX_VALUE : Math.abs(this.effectOf(reason));
    const isSurer = ({ without }: Reason): boolean =>
      this.context.descriptor.marginal.kind === 'quantity' &&
      gauge.describe(without) !== gauge.describe(this.explanation.marginal);
    return reasons
      .filter((reason) => sizeOf(reason) >= least || isSurer(reason))
      .sort((one, other) => sizeOf(other) - sizeOf(one));
  }

  private push(reason: Reason): string {
    const effect = this.effectOf(reason);
    if (Number.isNaN(effect)) return 'is all that it rests on';
    if (this.context.descriptor.marginal.kind === 'membership') {
      return effect > 0 ? 'keeps it inside' : 'keeps it outside';
    }
    if (Math.abs(effect) < ROUNDING) return 'makes it surer';
    return `${effect > 0 ? 'raises' : 'lowers'} it by ${readable(Number(Math.abs(effect).toPrecision(3)))}`;
  }

  private table(reasons: readonly Reason[], headings: string[], cellsOf: (id: string) => Cell[]): string {
    if (reasons.length === 0) return '';
    this.hasTables = true;
    const byId = new Map(reasons.map((reason) => [reason.id, reason]));
    const table = nodeTable([...byId.keys()], this.context.labels, [...headings, 'without it', 'effect'], (id) => {
      const reason = byId.get(id) as Reason;
      return [...cellsOf(id), this.gauge.describe(reason.without), this.push(reason)];
    });
    return formatTable(table);
  }
}

/** "in" is an arc from the neighbour to the node. */
function linkBetween(graph: LiveGraph, id: string, other: string, isWeighted: boolean): Cell {
  if (!graph.directed) return graph.weight(id, other);
  const arcs = { in: graph.weight(other, id), out: graph.weight(id, other) };
  return Object.entries(arcs)
    .filter(([, weight]) => weight !== undefined)
    .map(([way, weight]) => (isWeighted ? `${way} (${readable(weight)})` : way))
    .join(', ');
}
