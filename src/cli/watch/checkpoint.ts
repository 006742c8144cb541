import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isRecord, messageOf, show } from '../../graph/checks.js';
import { loadSnapshot, saveSnapshot } from '../../io/snapshot/file.js';
import type { EventRow } from '../../io/types.js';
import type { Inference } from '../../live/inference.js';
import { checkOptions, type Timing } from '../../live/options.js';
import { flagFor } from '../errors.js';
import { cannotWrite } from '../output/files.js';
import type { Setup } from '../solve/setup.js';
import type { WatchFlags } from './flags.js';
import type { TimelineState } from './timeline.js';

/** Raise it when `Progress` changes its meaning. */
const LAYOUT = 1;

/** How far a run has come. With the inference, it is all that a checkpoint holds. */
export interface Progress {
  /** What must be the same on resuming, by the name of its flag. */
  readonly settings: Record<string, unknown>;
  readonly evidence: string;
  readonly position: unknown;
  readonly timeline: TimelineState;
  readonly sinks: Record<string, unknown>;
  readonly wasUnsettled: boolean;
}

export function settingsOf({ model, options }: Setup, flags: WatchFlags): Progress['settings'] {
  const { weighted, directed, window, every, lateness, countContacts, largestComponent, node, out } = flags;
  const settings = {
    model: model.name,
    weighted,
    directed,
    ...model.params,
    ...checkOptions('watch', options, model).settings,
    window,
    every,
    lateness: lateness || undefined,
    countContacts,
    largestComponent,
    // The nodes are columns of that file.
    node: out === undefined ? undefined : node,
  };
  return JSON.parse(JSON.stringify(settings));
}

export function digestOf(evidence: ReadonlyMap<string, unknown>, planned: readonly EventRow[]): string {
  const hash = createHash('sha256');
  for (const id of [...evidence.keys()].sort()) hash.update(JSON.stringify([id, evidence.get(id)]));
  for (const { event, time } of planned) hash.update(JSON.stringify([event, time]));
  return hash.digest('hex');
}

export function refuseCheckpoint({ checkpoint }: WatchFlags, reason: string): never {
  throw new Error(`the checkpoint ${checkpoint} ${reason}. To start afresh, delete it or name another.`);
}

/** Undefined if there is no checkpoint yet. */
export async function loadCheckpoint(
  flags: WatchFlags,
  settings: Progress['settings'],
  timing: Partial<Timing>,
): Promise<{ live: Inference; progress: Progress } | undefined> {
  const path = flags.checkpoint;
  if (path === undefined || !existsSync(path)) return undefined;
  const { inference, window, extra } = await loadSnapshot(path, timing).catch((error) => {
    return refuseCheckpoint(flags, `cannot be used: ${messageOf(error).replace(`${path}: `, '').replace(/\.$/, '')}`);
  });
  if (!isRecord(extra) || !('watch' in extra)) refuseCheckpoint(flags, 'is a snapshot that watch did not write');
  if (extra.watch !== LAYOUT) refuseCheckpoint(flags, 'was written by a newer version of cavityflow');
  const progress = extra as unknown as Progress;

  for (const name of new Set([...Object.keys(settings), ...Object.keys(progress.settings)])) {
    const [before, now] = [progress.settings[name], settings[name]];
    if (isDeepStrictEqual(before, now)) continue;
    const spelled = (value: unknown): string => (value === undefined ? 'not given' : show(value));
    const what = name === 'model' ? 'the model' : flagFor(name);
    refuseCheckpoint(flags, `belongs to another run: ${what} was ${spelled(before)}, and is now ${spelled(now)}`);
  }
  return { live: inference, progress: { ...progress, timeline: { ...progress.timeline, window: window as never } } };
}

export async function saveCheckpoint(path: string, live: Inference, progress: Progress): Promise<void> {
  const { window, ...timeline } = progress.timeline;
  await saveSnapshot(path, live, { window, extra: { watch: LAYOUT, ...progress, timeline } }).catch(cannotWrite(path));
}
