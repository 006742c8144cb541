import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import type { Sweeper, Updater } from '../kernel.js';
import type { Policy } from '../policies/policy.js';
import type { Workspace } from '../workspace.js';
import type { Algebra, Equations, Shift, Shortcut } from './equations.js';
import { Hubs, type HubTotals } from './hubs.js';
import { Outbox, type Message } from './outbox.js';
import { sumOfTerms, termAt } from './terms.js';

/** All that a model hands to the engine to have its equations solved on the graph's own links. */
export interface Rule<Worth, Sent extends Message> {
  readonly messages: Column;
  readonly equations: Equations<Worth, Sent>;
  readonly algebra: Algebra<Worth>;
  readonly shift: Shift<Worth, Sent>;
  /** How a hub keeps what it has received. */
  readonly totals: HubTotals<Worth>;
  readonly shortcut?: Shortcut & { readonly sweeper?: Sweeper };
  readonly policy?: Pick<Policy, 'inspect' | 'leewayAt'>;
  /** What the policy adds to the inputs of a node whenever it sends. */
  ghostAt?(node: number): Worth;
}

/** Applies any model's equations at one node, and passes on what they give. */
export class Propagator<Worth, Sent extends Message = Message> implements Updater {
  readonly links: Adjacency;
  private readonly outbox: Outbox;
  private readonly hubs: Hubs<Worth>;
  /** By edge of the run at hand: its worth, and that of all before it. */
  private readonly run = { worths: [] as Worth[], earlier: [] as Worth[] };

  constructor(
    private readonly workspace: Workspace,
    private readonly rule: Rule<Worth, Sent>,
  ) {
    this.links = workspace.graph.links;
    this.outbox = new Outbox(this.links, rule.messages);
    const sender = { ...rule, send: this.sendRun.bind(this) };
    this.hubs = new Hubs(workspace, sender);
    workspace.hubs = this.hubs as Hubs;
  }

  get sweeper(): Sweeper | undefined {
    return this.rule.shortcut?.sweeper;
  }

  update(node: number): void {
    this.hubs.forget(node);
    const outbox = this.compute(node);
    this.post();
    if (!outbox.isFaint) this.workspace.setSensitivity(node, outbox.sensitivity);
    this.hubs.hasSent(outbox);
  }

  measure(node: number, row: Float64Array): void {
    const { equations, algebra, shortcut } = this.rule;
    if (this.hubs.measure(node, row) || shortcut?.measure(node, row)) return;
    const { start, degree } = this.links;
    const { worth, shares } = sumOfTerms(algebra, start[node], start[node] + degree[node], (slot) =>
      termAt(equations, slot),
    );
    equations.measure(node, worth, shares, row);
  }

  /** All that the node would send. The outbox is valid until the next call. */
  compute(node: number): Outbox {
    const { outbox, rule, links } = this;
    outbox.open(node, links.start[node], links.degree[node]);
    if (!rule.shortcut?.send(node, outbox)) this.fill(rule.algebra.identity);
    return outbox;
  }

  measureApart(node: number, rows: readonly Float64Array[]): void {
    const { equations, algebra } = this.rule;
    const count = this.links.degree[node];
    this.receiveRun(this.links.start[node], count, algebra.identity);
    let later = algebra.identity;
    equations.measure(node, later, [], rows[count]);
    for (let edge = count - 1; edge >= 0; edge--) {
      equations.measure(node, algebra.combine(this.run.earlier[edge], later), [], rows[edge]);
      later = algebra.combine(this.run.worths[edge], later);
    }
  }

  renew(slot: number): void {
    const { neighbor, reverse, start } = this.links;
    const { messages } = this.rule;
    const first = (reverse[slot] - start[neighbor[slot]]) * messages.width;
    const { rows } = this.compute(neighbor[slot]);
    messages.keep(slot);
    messages.values.set(rows.subarray(first, first + messages.width), slot * messages.width);
  }

  /** The one message that belongs in `slot`, for messages of one number. */
  relay(slot: number): number {
    const { neighbor, reverse, start } = this.links;
    const sender = neighbor[slot];
    return this.compute(sender).rows[reverse[slot] - start[sender]];
  }

  /** Sends along some of a hub's edges. `outside` is what the rest are worth. */
  private sendRun(node: number, first: number, count: number, outside: Worth): void {
    this.outbox.open(node, first, count);
    this.fill(outside);
    this.post();
  }

  private fill(outside: Worth): void {
    const { outbox, rule } = this;
    const { worths, earlier } = this.run;
    const { equations, algebra } = rule;
    const { node, first, count } = outbox;
    const { reverse } = this.links;
    this.receiveRun(first, count, outside);
    let later = rule.ghostAt === undefined ? algebra.identity : rule.ghostAt(node);
    for (let edge = count - 1; edge >= 0; edge--) {
      const outgoing = reverse[first + edge];
      const message = equations.send(node, algebra.combine(earlier[edge], later), outgoing);
      outbox.put(edge, message, message === undefined ? 0 : rule.shift(outgoing, message, worths[edge]));
      if (edge > 0) later = algebra.combine(worths[edge], later);
    }
  }

  /** This pass forwards and one backwards leave out each edge in turn. Subtracting would fail beside a huge worth. */
  private receiveRun(first: number, count: number, outside: Worth): void {
    const { worths, earlier } = this.run;
    const { equations, algebra } = this.rule;
    let total = outside;
    for (let edge = 0; edge < count; edge++) {
      earlier[edge] = total;
      worths[edge] = equations.receive(first + edge);
      if (edge + 1 < count) total = algebra.combine(total, worths[edge]);
    }
  }

  private post(): void {
    this.rule.policy?.inspect?.(this.outbox);
    this.hubs.deliver(this.outbox);
  }
}
