import type { InferenceEvent } from 'cavityflow';
import { firstValueFrom } from 'rxjs';
import { SECONDS_IN } from '../../io/values/time-units.js';
import { hasRemovals, type Recording } from '../scene.js';
import { complain, element } from './dom.js';
import { formatDuration, formatTime } from './format.js';
import { whenIdle } from './pacing.js';
import { Replay } from './replay.js';
import type { Leap, Session } from './session.js';

/** How long any recording takes to play at the normal speed, in milliseconds. */
const RUNNING_TIME = 60_000;
/** The share of a recording that one step may take, so that a slow page leaves no long stretch unsolved. */
const LONGEST_STEP = 1 / 60;
const { m: MINUTE, h: HOUR, d: DAY } = SECONDS_IN;
const WINDOWS = [10, MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY];

const toggle = element<HTMLButtonElement>('play');
const scrubber = element<HTMLInputElement>('scrubber');
const speed = element<HTMLSelectElement>('speed');
const windows = element<HTMLSelectElement>('window');

/** Shows the playback bar for each network that is a recording, and starts it. */
export function connectPlayer(session: Session): void {
  let player: Player | undefined;
  session.network$.subscribe(({ scene: { recording } }) => {
    player?.pause();
    element('player').hidden = recording === undefined;
    player = recording && new Player(session, recording);
    player?.play();
  });
  toggle.onclick = () => (player?.isPlaying ? player.pause() : player?.play());
  scrubber.oninput = () => player?.leap(scrubber.valueAsNumber);
  windows.onchange = () => player?.setWindow(windows.value === '' ? undefined : Number(windows.value));
}

class Player {
  isPlaying = false;

  private readonly start: number;
  private readonly end: number;
  /** The events that undo the recording's own parameters and evidence. */
  private readonly undoing: InferenceEvent[];
  private readonly step = whenIdle(() => this.tick());
  private replay: Replay;
  /** From 0 at the first row to 1 at the last. */
  private progress = 0;
  private lastTick = 0;

  constructor(
    private readonly session: Session,
    private recording: Recording,
  ) {
    const { rows, window } = recording;
    [this.start, this.end] = [rows[0][0], rows[rows.length - 1][0]];
    this.replay = this.newReplay();
    const { params, evidence } = session.run.choices;
    this.undoing = rows.flatMap(([, event]): InferenceEvent[] => {
      if (event.type === 'observe') return [{ ...event, evidence: evidence.get(String(event.id)) }];
      if (event.type !== 'setParams') return [];
      return [{ ...event, params: Object.fromEntries(Object.keys(event.params).map((name) => [name, params[name]])) }];
    });

    const lengths = new Set([
      ...WINDOWS.filter((length) => length < this.end - this.start),
      ...(window ? [window] : []),
    ]);
    const options = [...lengths]
      .sort((one, other) => one - other)
      .map((length) => new Option(formatDuration(length), String(length)));
    windows.replaceChildren(...options, new Option('for good', ''));
    windows.value = String(window ?? '');
    element('window-field').hidden = hasRemovals(recording) || session.run.descriptor.takesContacts === true;
    this.seek(0);
  }

  play(): void {
    if (this.progress === 1) this.leap(0);
    this.lastTick = performance.now();
    this.setPlaying(true);
    void this.stepOnceSolved();
  }

  pause(): void {
    this.setPlaying(false);
  }

  setWindow(window: number | undefined): void {
    this.recording = { ...this.recording, window };
    this.leap(this.progress, 'rewritten');
  }

  leap(progress: number, kind: Leap = 'skipped'): void {
    this.seek(progress, kind === 'rewritten' || progress < this.progress);
    this.session.leap$.next(kind);
  }

  /** Going back empties the graph and plays everything up to there again, all in one round. */
  private seek(progress: number, fromStart = false): void {
    const time = progress === 1 ? this.end : this.start + progress * (this.end - this.start);
    this.progress = progress;
    scrubber.valueAsNumber = progress;
    scrubber.ariaValueText = element('clock').textContent = formatTime(time, this.session.network.scene.timeUnit);
    try {
      this.session.play([...(fromStart ? this.rewind() : []), ...this.replay.advanceTo(time)], time);
    } catch (error) {
      this.pause();
      complain(error);
    }
  }

  private newReplay(): Replay {
    const { network, run } = this.session;
    return new Replay(this.recording, network.graph.directed, run.descriptor.takesContacts);
  }

  private rewind(): InferenceEvent[] {
    this.replay = this.newReplay();
    this.session.editor.forgetAll();
    const removals = this.session.network.graph.nodes().map((id): InferenceEvent => ({ type: 'removeNode', id }));
    return [...removals, ...this.undoing];
  }

  private tick(): void {
    if (!this.isPlaying) return;
    const elapsed = performance.now() - this.lastTick;
    this.lastTick = performance.now();
    this.seek(Math.min(1, this.progress + Math.min((elapsed * Number(speed.value)) / RUNNING_TIME, LONGEST_STEP)));
    if (this.progress === 1) this.pause();
    else void this.stepOnceSolved();
  }

  /** The recording waits for the model, so that each point on a chart is the solution at its time. */
  private async stepOnceSolved(): Promise<void> {
    await firstValueFrom(this.session.run.solved$, { defaultValue: undefined });
    this.step();
  }

  private setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    toggle.textContent = isPlaying ? 'Pause' : 'Play';
  }
}
