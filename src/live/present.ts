// An update lists only what changed, so a reader who joins late needs the present state first. An inference's
// `updates$`, and each update on it, carry a hidden stream that starts with that state.
import { concatMap, defer, merge, of } from 'rxjs';
import type { ModelTypes } from '../engine/model.js';
import { isComplete } from './is-complete.js';
import { PRESENT } from './present-mark.js';
import type { Update, Updates } from './update.js';

export function presentOf<Types extends ModelTypes>(
  carrier: Update<Types> | Updates<Types>,
): Updates<Types> | undefined {
  return (carrier as { [PRESENT]?: Updates<Types> })[PRESENT];
}

interface Readable<Types extends ModelTypes> extends Pick<Update<Types>, 'version' | 'summary' | 'status'> {
  readonly updates$: Updates<Types>;
  marginals(): Update<Types>['changed'];
}

/** What is published already, as one update, and then each round. */
export function wholeThenUpdates<Types extends ModelTypes>(live: Readable<Types>): Updates<Types> {
  return defer(() => {
    const { version, summary, status, updates$ } = live;
    if (version === 0 || isComplete(updates$)) return updates$;
    const whole = { version, changed: live.marginals(), removed: Object.freeze([]), summary, status };
    // The reader of the whole may edit and settle at once. That round is heard, and waits its turn.
    return merge(updates$, of(Object.freeze(whole))).pipe(concatMap((update) => [update]));
  });
}
