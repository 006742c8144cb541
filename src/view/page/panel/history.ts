import { interval, map, merge, of, switchMap, type Observable } from 'rxjs';
import { formatTick, unitFor } from '../format.js';
import type { Run } from '../run.js';
import type { Session } from '../session.js';
import type { Point } from '../survey.js';
import { Chart, type Figure } from './chart.js';

/** Seconds on show, where there is no recording to set the span. */
const SPAN = 60;
/** Values closer together than this share of the span are merged. */
const RESOLUTION = 1 / 600;

/**
 * Charts a value over the last minute or, for a recording, over the recording's own time. It takes only values that
 * were solved for their time, and leaves a gap where a recording was skipped.
 */
export class History {
  private points: Point[] = [];
  private readonly chart: Chart;
  /** Whether the values on show are from an unfinished solve, which may swing far from its result. */
  private isBehind = false;

  constructor(
    container: HTMLElement,
    private readonly session: Session,
    private readonly read: () => number | undefined,
    private readonly range: () => Figure['y'],
  ) {
    this.chart = new Chart(container, () => this.describe());
    // A live feed may never let the model rest, so its edits are not waited for.
    const lagOf = ({ edits$, solved$ }: Run): Observable<boolean> =>
      merge(of(true), edits$.pipe(map(() => !session.isFed)), solved$.pipe(map(() => false)));
    session.run$.pipe(switchMap(lagOf)).subscribe((isBehind) => {
      this.isBehind = isBehind;
      this.record();
    });
    session.state$.subscribe(() => this.record());
    session.leap$.subscribe((leap) => (leap === 'rewritten' ? this.restart() : this.breakOff()));
    interval(1000).subscribe(this.chart.drawSoon);
  }

  restart(): void {
    this.points = [];
    this.record();
  }

  private get isRecording(): boolean {
    return this.session.network.scene.recording !== undefined;
  }

  /** Ends the line where it was last solved, before the time that was leapt to. */
  private breakOff(): void {
    const { now } = this.clock();
    this.points = this.points.filter(([time]) => time < now);
    const [lastTime] = this.points.at(-1) ?? [];
    if (lastTime !== undefined) this.points.push([lastTime, null]);
    this.record();
  }

  private clock(): { start: number; now: number; end: number } {
    const rows = this.session.network.scene.recording?.rows;
    const now = performance.now() / 1000;
    if (rows === undefined) return { start: now - SPAN, now, end: now };
    const [[start], [end]] = [rows[0], rows[rows.length - 1]];
    return { start, now: this.session.time ?? start, end: end > start ? end : start + 1 };
  }

  private record(): void {
    this.chart.drawSoon();
    if (this.isBehind) return;
    const { start, now, end } = this.clock();
    // The last point before the start stays, since the line comes in from there.
    const points = this.points.filter(([time], at, all) => time <= now && (all[at + 1]?.[0] ?? Infinity) > start);
    const [lastTime, lastValue] = points.at(-1) ?? [-Infinity, null];
    const isMerged = lastValue !== null && now - lastTime < (end - start) * RESOLUTION;
    const value = this.read() ?? null;
    if (value === null && lastValue === null) return;
    this.points = [...(isMerged ? points.slice(0, -1) : points), [isMerged ? lastTime : now, value]];
  }

  private describe(): Figure {
    const { start, now, end } = this.clock();
    const { isRecording } = this;
    const [unit, length] = unitFor((end - start) / 3, isRecording ? this.session.network.scene.timeUnit : undefined);
    const placeOf = (time: number): number => (time - (isRecording ? start : now)) / length;
    const dot: Point = [placeOf(now), this.points.at(-1)?.[1] ?? null];
    // A value holds until the next. uPlot's own steps would show a riser at the end of a gap.
    const steps = this.points.flatMap(([time, value], at): Point[] => [
      [placeOf(time), value],
      [placeOf(this.points[at + 1]?.[0] ?? now), value],
    ]);
    const origin = isRecording ? 'start' : 'now';
    return {
      points: steps,
      dot,
      x: [placeOf(start), placeOf(end)],
      y: this.range(),
      formatX: (place) => (place === 0 ? origin : `${place > 0 ? '+' : ''}${formatTick(place)} ${unit}`),
    };
  }
}
