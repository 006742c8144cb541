import { quickBudget } from '../../check/examine.js';
import type { Solution } from '../../check/types.js';
import type { OutputFlags } from '../flags/output.js';

/** How many times more `--check` spends. */
const THOROUGH = 20;
/** The work that each message update buys. That of a spectrum holds several points, and takes that much longer. */
const WORK_PER_UPDATE = { usual: 0.1, spectrum: 1 };

/** A long solve earns a longer check. Updates are counted, never timed, so the same command always checks alike. */
export function budgetFor({ graph, model, status }: Omit<Solution, 'summary'>, flags: OutputFlags): number {
  const earned = status.messageUpdates * WORK_PER_UPDATE[model.name === 'spectrum' ? 'spectrum' : 'usual'];
  return Math.max(quickBudget(graph), earned) * (flags.check ? THOROUGH : 1);
}
