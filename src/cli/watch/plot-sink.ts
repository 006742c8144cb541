import { basename } from 'node:path';
import type { Descriptor } from '../../descriptors/descriptor.js';
import { isDate } from '../../io/values/shown-times.js';
import { writeText } from '../output/files.js';
import { headlineAxis } from '../output/marginal-views.js';
import { drawChart, type Chart, type Point } from '../plot/chart.js';
import type { Report, ReportSink } from './report.js';

/** Past this many points a plot keeps every second one, so that an endless feed takes bounded memory. */
const MOST_PLOT_POINTS = 4096;

export interface PlotState {
  reports: number;
  /** Every `stride`th report is a point. */
  stride: number;
  points: Point[];
}

/** Draws the model's main figure over time or, for a spectrum, the last density over `grid()`. */
export function plotSink(
  path: string,
  { descriptor, input, grid }: { descriptor: Descriptor; input: string; grid: () => readonly number[] | undefined },
  saved: PlotState | undefined,
): ReportSink {
  const state = saved ?? { reports: 0, stride: 1, points: [] };
  let last: { report: Report; point: Point } | undefined;

  function chartOf({ report, point }: NonNullable<typeof last>): Chart {
    const heading = { title: descriptor.title, subtitle: basename(input) };
    const { density } = report.summary as { density?: number[] };
    if (density) {
      const points = density.map((value, at): Point => [grid()?.[at] ?? at, value]);
      const series = [{ label: 'at the last report', points }];
      return { ...heading, x: { label: 'eigenvalue x' }, y: { label: 'density', include: [0] }, series };
    }
    const points = state.points.at(-1) === point ? state.points : [...state.points, point];
    const x: Chart['x'] = report.time === null ? { label: 'report', scale: 'count' } : { label: 'time (s)' };
    const y = headlineAxis(descriptor);
    return {
      ...heading,
      x: points.every(([time]) => isDate(time)) ? { label: 'time (UTC)', scale: 'time' } : x,
      y,
      series: [{ label: y.label, points }],
    };
  }

  return {
    write(report) {
      last = {
        report,
        point: [report.time ?? state.reports + 1, Reflect.get(report.summary, descriptor.headline.key)],
      };
      if (state.reports++ % state.stride === 0 && Number.isFinite(last.point[1])) state.points.push(last.point);
      if (state.points.length <= MOST_PLOT_POINTS) return;
      state.points = state.points.filter((_, at) => at % 2 === 0);
      state.stride *= 2;
    },
    save: () => state,
    close: () => last && writeText(path, [drawChart(chartOf(last))]),
  };
}
