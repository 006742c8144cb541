import type { Status } from 'cavityflow';
import { switchMap } from 'rxjs';
import { counted } from '../../../io/wording.js';
import { create, element, write } from '../dom.js';
import { formatNumber, formatTime } from '../format.js';
import { LEAST_MOVE } from '../movement.js';
import type { Session } from '../session.js';

const STATES = {
  running: 'Running',
  settled: 'Settled',
  unconverged: 'Not converged',
  contradiction: 'Contradiction',
  failed: 'Failed',
};

function warningFor({ state, cause, error, residual, fallbacks }: Status): string {
  if (error !== undefined) return error;
  if (state === 'contradiction') return 'The pins and the model rule each other out. Release a pin to recover.';
  if (state === 'unconverged') {
    const reason = cause === 'oscillation' ? 'The messages keep oscillating' : 'The sweeps ran out';
    return `${reason}, with a residual of ${residual.toExponential(1)}. The values shown are not a solution.`;
  }
  return fallbacks
    ? `Loops are corrected only in part at ${counted(fallbacks, 'node')}, where they are too dense.`
    : '';
}

/** The figures and the status. */
export function connectReadouts(session: Session): void {
  session.network$.subscribe(({ scene }) => {
    const name = scene.name.replace(/.*[/\\]/, '');
    write('name', name);
    document.title = `${name} · cavityflow`;
  });

  session.state$.subscribe(({ graph, descriptor, live, headline, failure, ignoresDirection }) => {
    const state = failure ? 'failed' : live.status.state;
    document.body.dataset.state = state;
    write('status', STATES[state]);
    write('warning', failure ? `${failure.message} Is the command still running?` : warningFor(live.status));
    write('size', `${counted(graph.nodeCount, 'node')} · ${counted(graph.edgeCount, graph.directed ? 'arc' : 'edge')}`);
    element('direction-note').hidden = !ignoresDirection;
    write(
      'live',
      session.time === undefined ? 'live' : `live · ${formatTime(session.time, session.network.scene.timeUnit)}`,
    );
    write('headline-name', descriptor.headline.label);
    write(
      'headline',
      headline === undefined ? '–' : formatNumber(headline, descriptor.headline.isCount ? 0 : undefined),
    );
    const details = Object.entries((headline !== undefined && descriptor.details?.(live.summary, live.params)) || {});
    element('details').replaceChildren(
      ...details.flatMap(([name, value]) => [
        create('dt', {}, name),
        create('dd', {}, typeof value === 'number' ? formatNumber(value) : value),
      ]),
    );
  });

  session.run$.pipe(switchMap((run) => run.round$)).subscribe(({ messages, moved }) => {
    write('messages', messages.toLocaleString('en'));
    write('reach', moved === undefined ? '' : `${counted(moved, 'node')} moved by ${LEAST_MOVE} or more`);
  });
}
