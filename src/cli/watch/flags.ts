import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import type { TimeFlags } from '../flags/time.js';

export interface WatchFlags extends ModelFlags, OutputFlags, TimeFlags {
  readonly checkpoint?: string;
  /** In seconds by the clock. */
  readonly checkpointEvery?: number;
  readonly append?: true;
}
