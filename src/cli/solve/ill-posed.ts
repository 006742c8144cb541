import type { Model } from '../../engine/model.js';
import type { Status } from '../../engine/status.js';
import { descriptorOf } from '../../models/registry.js';

/** Why the input leaves the model without an answer, and the flags that would give it one. Undefined if it has one. */
export function whyIllPosed(model: Model, { error }: Status): string | undefined {
  return error === undefined ? undefined : descriptorOf(model).illPosed?.(error);
}

/** For a command that has all its input, so that nothing can still come to put it right. */
export function refuseIllPosed(model: Model, solves: readonly { readonly status: Status }[]): void {
  for (const { status } of solves) {
    const reason = whyIllPosed(model, status);
    if (reason !== undefined) throw new Error(reason);
  }
}
