import { catchError, combineLatest, EMPTY, map, startWith, take, tap, type Observable } from 'rxjs';
import { element } from '../dom.js';

export interface Answer {
  readonly lines: readonly HTMLElement[];
  readonly note?: string;
}

/** The place for an answer that is worked out on request. It has the elements `NAME-answer` and `NAME-note`. */
export class AnswerBox {
  private readonly lines: HTMLElement;
  private readonly note: HTMLElement;

  constructor(
    name: string,
    private readonly notes: { readonly working: string; readonly stale: string },
  ) {
    this.lines = element(`${name}-answer`);
    this.note = element(`${name}-note`);
  }

  clear(note = ''): void {
    this.show({ lines: [], note });
  }

  /** Says that work is under way. */
  begin(): void {
    this.clear(this.notes.working);
  }

  /** Shows the answer, or its error, once it comes. It is dimmed if `changes$` has emitted, before or after. */
  follow(answer$: Observable<Answer>, changes$: Observable<unknown>): Observable<unknown> {
    const isStale$ = changes$.pipe(
      take(1),
      map(() => true),
      startWith(false),
    );
    return combineLatest([answer$, isStale$]).pipe(
      tap(([answer, isStale]) => this.show(isStale ? { ...answer, note: this.notes.stale } : answer, isStale)),
      catchError((error: Error) => {
        this.clear(error.message);
        return EMPTY;
      }),
    );
  }

  private show({ lines, note = '' }: Answer, isStale = false): void {
    this.lines.replaceChildren(...lines);
    this.lines.classList.toggle('stale', isStale);
    this.note.textContent = note;
  }
}
