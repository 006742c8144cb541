import type { InferenceEvent } from 'cavityflow';
import { BehaviorSubject } from 'rxjs';
import { nodesOf, type Run } from './run.js';

/** What a user can do to the network by hand. */
export type Edit = Extract<InferenceEvent, { type: 'addEdge' | 'removeEdge' | 'observe' }>;

interface Done {
  readonly edit: Edit;
  readonly undoing: readonly InferenceEvent[];
}

/** Whether an event acts on the same pin, or on the same pair of nodes, or takes one of the nodes away. */
function overrides(event: InferenceEvent, edit: Edit): boolean {
  const [named, edited] = [nodesOf(event), nodesOf(edit)];
  if (event.type === 'removeNode') return edited.includes(named[0]);
  const isAlike = edit.type === 'observe' ? event.type === 'observe' : named.length === 2;
  return isAlike && edited.every((id) => named.includes(id));
}

/** Makes the edits by hand, and takes them back, latest first. */
export class Editor {
  readonly done$ = new BehaviorSubject<readonly Done[]>([]);
  /** For a model that takes contacts: every event so far, since the graph does not tell when a pair met. */
  private heard: InferenceEvent[] = [];

  constructor(private readonly session: { readonly run: Run; readonly time: number | undefined }) {}

  /** An edge that is there already stays as it is, weight and all. */
  make(edit: Edit): void {
    const { run, time = 0 } = this.session;
    const { graph, descriptor } = run;
    if (edit.type === 'addEdge' && (edit.source === edit.target || graph.hasEdge(edit.source, edit.target))) return;
    if (edit.type === 'removeEdge' && !graph.hasEdge(edit.source, edit.target)) return;
    const undoing = this.undoingOf(edit);
    // To a model that takes contacts, a new edge is a contact at the time on show.
    this.apply([descriptor.takesContacts && edit.type === 'addEdge' ? Object.assign({ time }, edit) : edit]);
    this.done$.next([...this.done$.value, { edit, undoing }]);
  }

  undo(): void {
    const latest = this.done$.value.at(-1);
    if (latest === undefined) return;
    this.done$.next(this.done$.value.slice(0, -1));
    this.apply(latest.undoing);
  }

  /** Takes note of a stream's events. Undoing an edit that they have overridden would undo them too. */
  hear(events: readonly InferenceEvent[]): void {
    this.keep(events);
    this.done$.next(this.done$.value.filter(({ edit }) => !events.some((event) => overrides(event, edit))));
  }

  /** Pins belong to one model. */
  forgetPins(): void {
    this.done$.next(this.done$.value.filter(({ edit }) => edit.type !== 'observe'));
  }

  forgetAll(): void {
    this.heard = [];
    this.done$.next([]);
  }

  private apply(events: readonly InferenceEvent[]): void {
    this.session.run.apply(events);
    this.keep(events);
  }

  private keep(events: readonly InferenceEvent[]): void {
    if (this.session.run.descriptor.takesContacts) for (const event of events) this.heard.push(event);
  }

  private undoingOf(edit: Edit): InferenceEvent[] {
    const { graph, choices, descriptor } = this.session.run;
    if (edit.type === 'observe') return [{ ...edit, evidence: choices.evidence.get(String(edit.id)) }];
    const { source, target } = edit;
    if (edit.type === 'addEdge') return [{ type: 'removeEdge', source, target }];
    if (!descriptor.takesContacts) return [{ type: 'addEdge', source, target, weight: graph.weight(source, target) }];
    let contacts: InferenceEvent[] = [];
    for (const event of this.heard.filter((heard) => overrides(heard, edit))) {
      if (event.type === 'removeEdge' || event.type === 'removeNode') contacts = [];
      else contacts.push(event);
    }
    return contacts;
  }
}
