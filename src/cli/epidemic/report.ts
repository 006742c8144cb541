import { EPIDEMIC } from '../../descriptors/epidemic.js';
import { isDate, largestUnitIn } from '../../io/values/shown-times.js';
import { SECONDS_IN } from '../../io/values/time-units.js';
import type { Inference } from '../../live/inference.js';
import type { EpidemicKernel } from '../../models/epidemic/kernel.js';
import type { EpidemicTypes, State } from '../../models/epidemic/params.js';
import { evenlySpaced } from '../flags/values.js';
import { viewOf } from '../output/marginal-views.js';
import { nodesResult, nodeTable, subtitleOf } from '../output/nodes.js';
import { deliver } from '../output/result.js';
import type { Table } from '../output/table.js';
import type { Chart, Point } from '../plot/chart.js';
import { whyIllPosed } from '../solve/ill-posed.js';
import type { Terminal } from '../terminal.js';
import { solveEpidemic, type EpidemicFlags } from './load.js';

const MOST_CURVE_POINTS = 101;
const UNIT_NAMES = { d: 'days', h: 'hours', m: 'minutes', s: 's' };
/** The axis of time spans at least this many of its units. */
const FEWEST_UNITS = 3;

/** The `epidemic` command. */
export async function reportEpidemic(
  file: string | undefined,
  flags: EpidemicFlags,
  terminal: Terminal,
): Promise<void> {
  const { input, live } = await solveEpidemic(file, flags, terminal);
  const view = viewOf(EPIDEMIC as never);
  function csv(): Table {
    const riskOf = (id: string): number => view.score(live.marginal(id));
    const ids = live.graph.nodes().sort((one, other) => riskOf(other) - riskOf(one));
    return nodeTable(ids, input.labels, view.headings, (id) => view.cells(live.marginal(id)));
  }
  if (live.status.state === 'contradiction') terminal.note(whyIllPosed(live.model as never, live.status) ?? '');
  const result = nodesResult(input, live, view, flags.top);
  await deliver({ ...result, csv, chart: () => curveOf(live, input.name) }, flags, terminal);
}

/** Later tests inform earlier steps too. With a window, the curve begins where that does. */
function curveOf(live: Inference<EpidemicTypes>, name: string): Chart {
  const { people } = live.engine('epidemic').finish().solver.kernel as EpidemicKernel;
  const { first, last } = people;
  const steps = evenlySpaced(first, last + 1, Math.min(MOST_CURVE_POINTS, last + 2 - first)).map(Math.round);
  const states = people.curve(steps);
  const times = steps.map((step) => step * live.params.step);
  const areDates = times.every(isDate);
  const unit = largestUnitIn(((last + 1 - first) * live.params.step) / FEWEST_UNITS);
  const pointsOf = (share: (state: State) => number): Point[] =>
    states.map((state, at) => [areDates ? times[at] : times[at] / SECONDS_IN[unit], share(state)]);
  return {
    title: 'Epidemic',
    subtitle: subtitleOf(name, live.graph),
    x: areDates ? { label: 'time (UTC)', scale: 'time' } : { label: `time (${UNIT_NAMES[unit]})` },
    y: { label: 'expected number of people', include: [0] },
    series: [
      { label: 'infectious', points: pointsOf(([, infectious]) => infectious) },
      { label: 'recovered', points: pointsOf(([, , recovered]) => recovered) },
    ],
  };
}
