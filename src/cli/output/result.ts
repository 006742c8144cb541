import type { Status } from '../../engine/status.js';
import { counted } from '../../io/wording.js';
import { EXIT } from '../errors.js';
import type { OutputFlags } from '../flags/output.js';
import { drawChart, type Chart } from '../plot/chart.js';
import type { Terminal } from '../terminal.js';
import { csvLines } from './csv.js';
import { inChunks, isJsonName, writeText } from './files.js';
import { jsonLine } from './json.js';
import type { Table } from './table.js';
import { readable } from './text.js';

/** What a command found, in each form that can be asked for. Only those asked for are made. */
export interface Result {
  /** Of every solve behind the result. */
  readonly statuses: readonly Status[];
  text(): string;
  json(): object;
  csv(): Table;
  chart(): Chart | Promise<Chart>;
}

export async function deliver(result: Result, { json, out, plot }: OutputFlags, terminal: Terminal): Promise<void> {
  // Files come first, so that `| head` cannot cut them off.
  if (out !== undefined && out !== '-') {
    await writeText(out, isJsonName(out) ? jsonLine(result.json()) : csvLines(result.csv()));
  }
  if (plot !== undefined) await writeText(plot, [drawChart(await result.chart())]);

  warnOfStatuses(result.statuses, terminal);
  for (const chunk of inChunks(printed(result, { json, out }))) await terminal.print(chunk);
}

function printed(result: Result, { json, out }: OutputFlags): Iterable<string> {
  if (json) return jsonLine(result.json());
  return out === '-' ? csvLines(result.csv()) : [result.text()];
}

export function warnOfStatuses(statuses: readonly Status[], terminal: Terminal): void {
  const failures = statuses.filter(({ state }) => state !== 'settled');
  if (failures.length > 0) {
    const where = statuses.length > 1 ? `at ${failures.length} of ${statuses.length} points, ` : '';
    warnUnsettled(where, failures[0], terminal);
  }
  const fallbacks = statuses.reduce((most, status) => Math.max(most, status.fallbacks ?? 0), 0);
  if (fallbacks > 0) terminal.note(`${counted(fallbacks, 'node')} fell back to a smaller neighbourhood than --loops`);
}

/** Says why, with the remedy, and sets the exit code. */
export function warnUnsettled(where: string, status: Status, terminal: Terminal): void {
  terminal.exitCode = EXIT.unconverged;
  terminal.note(where + whyUnsettled(status));
}

function whyUnsettled({ state, cause, residual, error }: Status): string {
  if (state === 'contradiction') return 'contradiction: no assignment satisfies the model and the evidence together';
  const prefix = `not converged (residual ${readable(residual)})`;
  if (cause === 'oscillation') {
    return `${prefix}: the messages oscillate even when damped, so the values are unreliable`;
  }
  return `${prefix}: ${error ?? 'the work budget ran out; raise --max-sweeps or --tolerance'}`;
}
