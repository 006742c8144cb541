import { follow, type Follower } from '../../adapters/follow/loop.js';
import { LiveGraph } from '../../graph/live-graph.js';
import type { Row } from '../../io/stream/rows.js';
import { counted } from '../../io/wording.js';
import { infer, type Inference } from '../../live/inference.js';
import { descriptorOf } from '../../models/registry.js';
import { contactHost, foldExpired } from '../epidemic/following.js';
import { clockCheck, loadTables } from '../epidemic/tables.js';
import { EXIT, UsageError } from '../errors.js';
import { modelNamed } from '../flags/model.js';
import { loadEvidence } from '../input/evidence.js';
import { sizeOf } from '../output/nodes.js';
import { warnUnsettled } from '../output/result.js';
import { readableTime } from '../output/text.js';
import { Gate } from '../solve/gate.js';
import { whyIllPosed } from '../solve/ill-posed.js';
import { largestComponentOf } from '../solve/largest-component.js';
import { setUpOne, type Setup } from '../solve/setup.js';
import { solve } from '../solve/task.js';
import { noteUnusedFlags, refuseEdgeFlags } from '../solve/unused-flags.js';
import { Stop, type Terminal } from '../terminal.js';
import { digestOf, loadCheckpoint, refuseCheckpoint, saveCheckpoint, settingsOf, type Progress } from './checkpoint.js';
import type { OpenFeed } from './feed.js';
import type { WatchFlags } from './flags.js';
import { plotSink, type PlotState } from './plot-sink.js';
import type { Report, ReportSink } from './report.js';
import { absentNodesSink, csvSink, fileSink, jsonSink, tableSink, type FileState } from './sinks.js';
import { Timeline } from './timeline.js';

/** The `watch` command on any feed. `moreSinks` get each report before standard output does. */
export async function watch(
  modelName: string,
  openFeed: OpenFeed,
  flags: WatchFlags,
  terminal: Terminal,
  moreSinks: Record<string, ReportSink> = {},
): Promise<void> {
  const setup = setUpWatch(modelName, flags, terminal);
  const settings = settingsOf(setup, flags);
  const gate = new Gate();
  const timing = { scheduler: gate, maxLatency: Infinity };
  const resumed = await loadCheckpoint(flags, settings, timing);
  const saved = resumed?.progress;
  const takesContacts = descriptorOf(setup.model).takesContacts === true;
  const planned = takesContacts ? await loadTables(flags, terminal) : [];
  const feed = await openFeed(saved?.position, setup.model);
  let sinks: [name: string, sink: ReportSink][] = [];
  try {
    const { model, evidence } = await loadEvidence(setup.model, flags, feed, terminal);
    const digest = digestOf(evidence, planned);
    if (saved && saved.evidence !== digest) refuseCheckpoint(flags, 'belongs to another run: the evidence differs');
    const live =
      resumed?.live ?? infer(new LiveGraph([], { directed: flags.directed }), model, { ...setup.options, ...timing });
    if (saved) {
      terminal.note(`resuming from ${flags.checkpoint}, after ${counted(saved.timeline.clock.arrivals, 'row')}`);
    } else for (const [id, value] of evidence) live.observe(id, value);
    if (saved?.wasUnsettled) terminal.exitCode = EXIT.unconverged;

    const host = {
      name: feed.name,
      graph: live.graph,
      note: terminal.note.bind(terminal),
      ...(takesContacts ? contactHost(live) : { apply: live.apply.bind(live) }),
    };
    const checkWeight = (weight: number): void => live.graph.checkWithFollowers('watch', weight);
    const timeline = new Timeline(flags, { ...host, checkWeight, refuse: feed.refuse }, saved?.timeline);
    if (!saved) timeline.plan(planned);
    sinks = Object.entries({ ...moreSinks, ...openSinks(flags, feed.name, live, saved, terminal) });

    async function report(commit?: () => void): Promise<void> {
      const found = await reportOn(live, gate, setup, flags, terminal);
      commit?.();
      if (found.status.state !== 'settled' && terminal.exitCode === EXIT.done) {
        const when = timeline.time === null ? '' : `first at ${readableTime(timeline.time)}, `;
        const reason = whyIllPosed(model, found.status);
        warnUnsettled(when, { ...found.status, error: reason ?? found.status.error }, terminal);
        if (reason !== undefined && found.status.state === 'contradiction') terminal.note(reason);
      }
      for (const [, sink] of sinks) await sink.write({ time: timeline.time, ...found });
    }

    async function save(path: string): Promise<void> {
      await saveCheckpoint(path, live, {
        settings,
        evidence: digest,
        position: feed.position(),
        timeline: timeline.toState(),
        sinks: Object.fromEntries(sinks.map(([name, sink]) => [name, sink.save?.()])),
        wasUnsettled: terminal.exitCode === EXIT.unconverged,
      });
    }

    const { checkpoint, checkpointEvery = 1, every } = flags;
    const checkClock = clockCheck(saved ? [] : planned, flags);
    const follower: Follower<Row> = {
      schedule: timeline,
      take(row) {
        checkClock(row);
        timeline.push(row);
      },
      report,
      save: checkpoint === undefined ? undefined : () => save(checkpoint),
      breathe: () => (takesContacts ? foldExpired(live, terminal) : terminal.breathe()),
      isStop: (error) => error instanceof Stop,
    };
    const pace = { reportsOnArrival: feed.isLive && every === undefined, saveInterval: checkpointEvery * 1000 };
    await follow(feed, follower, pace).finally(() => timeline.finish());
  } finally {
    if (terminal.signal.aborted && sinks.length > 0 && (flags.plot ?? flags.out ?? '-') !== '-') {
      terminal.note('stopped before the end of the input, so the files hold the reports so far');
    }
    await feed.close();
    for (const [, sink] of sinks) await sink.close?.();
  }
}

function setUpWatch(modelName: string, flags: WatchFlags, terminal: Terminal): Setup {
  if (flags.checkpoint === undefined && (flags.append || flags.checkpointEvery)) {
    throw new UsageError(`${flags.append ? '--append' : '--checkpoint-every'} needs --checkpoint FILE.`);
  }
  const name = modelNamed(modelName, flags);
  const setup = setUpOne('watch', name, flags);
  if (setup.model.adopt !== undefined) refuseEdgeFlags(name, flags);
  noteUnusedFlags(setup.model, flags, terminal);
  return setup;
}

/** Standard output is last, because it alone can be interrupted. */
function openSinks(
  { out, plot, json, node }: WatchFlags,
  input: string,
  live: Inference,
  saved: Progress | undefined,
  terminal: Terminal,
): Record<string, ReportSink> {
  const descriptor = descriptorOf(live.model);
  const grid = (): number[] | undefined => (live.params as { x?: number[] }).x;
  const textSink = out === '-' ? csvSink : tableSink;
  return {
    ...(out !== undefined &&
      out !== '-' && { out: fileSink(out, saved?.sinks.out as FileState | undefined, terminal, descriptor) }),
    ...(plot !== undefined && { plot: plotSink(plot, { descriptor, input, grid }, saved?.sinks.plot as PlotState) }),
    // A resumed run has not seen the earlier reports.
    ...(node && !saved && { absentNodes: absentNodesSink(node, terminal) }),
    stdout: json ? jsonSink(terminal) : textSink(terminal, descriptor),
  };
}

async function reportOn(
  live: Inference,
  gate: Gate,
  { options }: Setup,
  { largestComponent, node }: WatchFlags,
  terminal: Terminal,
): Promise<Omit<Report, 'time'>> {
  const read = (solved: Inference): Omit<Report, 'time'> => ({
    ...sizeOf(solved.graph),
    status: solved.status,
    summary: solved.summary,
    marginals: node && new Map(node.map((id) => [id, solved.marginal(id) ?? null])),
  });
  if (!largestComponent) {
    await gate.open(terminal);
    return read(live);
  }
  // The largest component is another graph at each report, so it is solved from cold; `live` only gathers the inputs.
  const engine = live.engine('watch');
  const model = { ...live.model, params: engine.params };
  const evidence = new Map([...engine.evidence].map(([key, value]) => [String(key), value]));
  const part = await solve({ graph: largestComponentOf(live.graph), model, options, evidence }, terminal);
  const found = read(part);
  part.dispose();
  return found;
}
