// A question travels among the commands, so that its answer reflects every edit before it and none after it.
import { freeze } from 'immer';
import type { ModelTypes } from '../../engine/model.js';
import { messageOf } from '../../graph/checks.js';
import type { Inference } from '../../live/inference.js';
import type { Outcome } from '../../live/what-if.js';
import { pack, unpack } from './packed-marginals.js';
import type { Answer, PackedOutcome, Question } from './protocol.js';

/** A question changes nothing, so its error goes to whoever asked and does not end the worker. */
export function answerTo(live: Inference, question: Question): Answer {
  try {
    return { value: valueFor(live, question) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

function valueFor(live: Inference, question: Question): unknown {
  switch (question.kind) {
    case 'message':
      return live.message(question.from, question.to);
    case 'explain':
      return live.explain(question.key);
    case 'whatIf': {
      const outcome = live.whatIf(question.events);
      return { ...outcome, changed: pack(outcome.changed) } satisfies PackedOutcome;
    }
  }
}

export function unpackOutcome<Types extends ModelTypes>({ changed, ...rest }: PackedOutcome): Outcome<Types> {
  return Object.freeze({ ...freeze(rest, true), changed: freeze(unpack(changed)) }) as Outcome<Types>;
}
