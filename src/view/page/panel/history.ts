import { interval } from 'rxjs';
import { formatBriefly, unitFor } from '../format.js';
import type { Session } from '../session.js';
import type { Point } from '../survey.js';
import { Chart, type Figure } from './chart.js';

/** Seconds on show, where there is no recording to set the span. */
const SPAN = 60;
/** Values closer together than this share of the span are merged. */
const RESOLUTION = 1 / 600;

/** Charts a value over the last minute or, for a recording, over the recording's own time. */
export class History {
  private points: Point[] = [];
  private readonly chart: Chart;

  constructor(
    container: HTMLElement,
    private readonly session: Session,
    private readonly read: () => number | undefined,
    private readonly range: () => Figure['y'],
  ) {
    this.chart = new Chart(container, () => this.describe(), 'steps');
    session.state$.subscribe(() => this.record());
    interval(1000).subscribe(this.chart.drawSoon);
  }

  restart(): void {
    this.points = [];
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
    const { start, now, end } = this.clock();
    // The last point before the start stays, since the line comes in from there.
    const points = this.points.filter(([time], at, all) => time <= now && (all[at + 1]?.[0] ?? Infinity) > start);
    const [lastTime] = points.at(-1) ?? [-Infinity];
    const isMerged = now - lastTime < (end - start) * RESOLUTION;
    this.points = [...(isMerged ? points.slice(0, -1) : points), [isMerged ? lastTime : now, this.read() ?? null]];
    this.chart.drawSoon();
  }

  private describe(): Figure {
    const { start, now, end } = this.clock();
    const isRecording = this.session.network.scene.recording !== undefined;
    const [unit, length] = unitFor((end - start) / 3);
    const placeOf = (time: number): number => (time - (isRecording ? start : now)) / length;
    const dot: Point = [placeOf(now), this.read() ?? null];
    return {
      points: [...this.points.map(([time, value]): Point => [placeOf(time), value]), dot],
      dot,
      x: [placeOf(start), placeOf(end)],
      y: this.range(),
      formatX: (place) => (place !== 0 ? `${formatBriefly(place)} ${unit}` : isRecording ? 'start' : 'now'),
    };
  }
}
