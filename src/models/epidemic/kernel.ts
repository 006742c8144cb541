import type { Kernel, Updater } from '../../engine/kernel.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { show } from '../../graph/checks.js';
import type { Column } from '../../graph/column.js';
import { decodeVector } from '../common/decoders.js';
import { Acceleration } from './acceleration.js';
import { ContactLog, logOf, type LogChange } from './contact-log.js';
import { Folding } from './folding.js';
import type { EpidemicParams, EpidemicTypes, State, Test } from './params.js';
import { FAULTS, People, STATES, type Fault } from './people.js';

/** A few microseconds, for people who meet in some twenty steps. */
const MESSAGE_COST = 128;
/** Where tests cannot all be true, the shares of weight that they rule out add up to 1 or more. Elsewhere they vanish. */
const CONTRADICTION = 0.5;

/** Keeps the people in step with the log of contacts, and runs folding and acceleration between their updates. */
export class EpidemicKernel implements Kernel<EpidemicTypes> {
  readonly links: Adjacency;
  /** Empty: messages differ in size, so each link holds its own. */
  readonly messages: Column;
  readonly messageCost = MESSAGE_COST;
  readonly mayOscillate = true;
  readonly marginalWidth = STATES;
  readonly rowWidth = STATES + FAULTS.length;
  readonly decodeMarginal = decodeVector as Kernel<EpidemicTypes>['decodeMarginal'];
  isOutgrown = false;

  readonly people: People;
  private readonly log: ContactLog;
  private readonly folding: Folding;
  private readonly acceleration: Acceleration;
  private restored: Float64Array | undefined;

  constructor(
    private readonly workspace: Workspace,
    params: EpidemicParams,
  ) {
    const { graph } = workspace;
    this.links = graph.links;
    this.messages = workspace.slotColumn(0);
    this.log = logOf(graph) ?? new ContactLog(graph, params);
    this.people = new People(workspace, this.log, params);
    this.acceleration = new Acceleration(workspace, this.log, this.people);
    this.folding = new Folding(this.log, this.people, workspace, createKernel);
  }

  /** A fold in flight cannot be undone, so without `renew` a trial then runs on a copy. */
  get updater(): Updater {
    const { people } = this;
    if (!this.folding.isInFlight) return people;
    return { update: (node) => people.update(node), measure: (node, row) => people.measure(node, row) };
  }

  contentsChanged(change: unknown): void {
    const { nodes = [], gone } = change as LogChange;
    if (gone !== undefined) this.people.forget(gone);
    for (const node of nodes) {
      this.links.keepNode(node);
      this.workspace.wake(node);
      this.workspace.remeasure(node);
    }
  }

  nodeRemoved(): void {
    this.folding.abandon();
  }

  observe(node: number, tests: readonly Test[] | undefined): void {
    this.people.setTests(node, tests);
  }

  setParams(params: EpidemicParams): boolean {
    this.people.params = params;
    this.folding.abandon();
    return true;
  }

  startRound(): void {
    this.acceleration.reset();
  }

  afterSweep(): void {
    this.acceleration.afterSweep();
  }

  review(): void {
    this.folding.isPastReported = true;
    this.acceleration.reset();
  }

  prepare(): number {
    const { people, workspace } = this;
    const cost = this.folding.advance() || this.acceleration.advance();
    if (cost > 0) return cost;
    const { first, last } = people.span();
    if (first !== people.first) workspace.wakeAll();
    if (first !== people.first || last !== people.last) workspace.remeasureAll();
    [people.first, people.last] = [first, last];
    if (this.restored !== undefined) this.isOutgrown = !people.loadMessages(this.restored);
    this.restored = undefined;
    return 0;
  }

  decodeMessage(slot: number): State {
    return this.people.messageAt(slot);
  }

  summarize([susceptible, infectious, recovered]: Float64Array): EpidemicTypes['summary'] {
    return { susceptible, infectious, recovered };
  }

  report(totals: Float64Array): Partial<Status> {
    const lateTests = this.people.lateTestCount;
    return { ...this.faultIn(totals), ...(lateTests > 0 && { lateTests }) };
  }

  save(): Float64Array {
    return this.people.saveMessages();
  }

  restore(saved: Float64Array): void {
    this.restored = saved;
  }

  private faultIn(totals: Float64Array): Partial<Status> | undefined {
    const [ruledOut, tooLarge] = totals.subarray(STATES);
    const nameOf = (fault: Fault): string => show(this.workspace.graph.ids.idOf(this.people.worstFor(fault)));
    if (tooLarge > 0) {
      const error = `epidemic: the tables would not fit, as ${nameOf('tooLarge')} is tested in too many steps; give a longer step.`;
      return { state: 'unconverged', cause: 'error', error };
    }
    if (ruledOut < CONTRADICTION) return this.log.past?.fault;
    const remedy = 'allow for wrong tests with a sensitivity and a specificity below 1';
    const error = `epidemic: the tests of ${nameOf('ruledOut')} cannot be true, given the contacts and the other tests; ${remedy}.`;
    return { state: 'contradiction', error };
  }
}

export function createKernel(workspace: Workspace, params: EpidemicParams): EpidemicKernel {
  return new EpidemicKernel(workspace, params);
}
