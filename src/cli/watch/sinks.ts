import { closeSync, fsyncSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Descriptor } from '../../descriptors/descriptor.js';
import { quote } from '../../io/wording.js';
import { csvHeader, csvRow } from '../output/csv.js';
import { cannotWrite, isJsonName } from '../output/files.js';
import { jsonLine } from '../output/json.js';
import { flatten, lineOf, padded, type Cell } from '../output/table.js';
import { inWords, readable, readableTime, widthOf } from '../output/text.js';
import type { Terminal } from '../terminal.js';
import type { Report, ReportSink } from './report.js';

const NARROWEST_COLUMN = 10;
/** The places of the two columns of text. */
const [TIME_COLUMN, STATUS_COLUMN] = [0, 3];
const STATUS_WIDTH = 'unconverged'.length;

/** A block model's arrays change length with its number of groups, so they fit in no table; JSON has them. */
function tabled({ summary }: Report): [name: string, value: unknown][] {
  return Object.entries(summary).filter(([name]) => name !== 'omega' && name !== 'priors');
}

/** A column for each node, or several if its marginal has parts with names. */
function watchedNodes({ marginals = new Map() }: Report, descriptor: Descriptor): [name: string, value: unknown][] {
  const parts = Object.entries(descriptor.marginal.columns ?? {});
  return [...marginals].flatMap(([id, marginal]): [string, unknown][] => {
    if (parts.length < 2) return [[`node ${id}`, marginal]];
    return parts.map(([heading, cellOf]) => [`node ${id} ${heading}`, marginal === null ? null : cellOf(marginal)]);
  });
}

export function jsonSink(terminal: Terminal): ReportSink {
  return { write: (report) => terminal.print([...jsonLine(report)].join('')) };
}

export function csvSink(terminal: Terminal, descriptor: Descriptor): ReportSink {
  let reports = 0;
  return { write: (report) => terminal.print(csvOf(report, descriptor, reports++ === 0)) };
}

/** A table whose widths are fixed by its first row, since the others are yet to come. */
export function tableSink(terminal: Terminal, descriptor: Descriptor): ReportSink {
  let widths: number[] | undefined;
  const aligned = (texts: string[]): string => {
    return lineOf(
      texts.map((text, column) =>
        padded(text, widths?.[column] ?? 0, column === TIME_COLUMN || column === STATUS_COLUMN),
      ),
    );
  };
  return {
    write(report) {
      const { time, nodes, edges, status } = report;
      const columns = [
        ...Object.entries({ time: readableTime(time), nodes, edges, status: status.state }),
        ...tabled(report).map(([name, value]) => [inWords(name), value]),
        ...watchedNodes(report, descriptor),
      ];
      const [headings, texts] = [0, 1].map((part) => columns.map((column) => readable(column[part])));
      const isFirst = widths === undefined;
      widths ??= texts.map((text, at) =>
        Math.max(at === STATUS_COLUMN ? STATUS_WIDTH : NARROWEST_COLUMN, widthOf(text), widthOf(headings[at])),
      );
      return terminal.print((isFirst ? aligned(headings) : '') + aligned(texts));
    },
  };
}

/** A mistyped --node looks just like a node that is yet to come, so only the end can tell. */
export function absentNodesSink(ids: readonly string[], terminal: Terminal): ReportSink {
  let absent: readonly string[] | undefined;
  return {
    write: ({ marginals }) => void (absent = (absent ?? ids).filter((id) => marginals?.get(id) === null)),
    close: () => absent?.forEach((id) => terminal.note(`--node ${quote(id)} was not in the graph at any report`)),
  };
}

export interface FileState {
  readonly path: string;
  readonly bytes: number;
}

/** CSV or JSON lines. On resuming it cuts off what was written after the checkpoint, so no report is there twice. */
export function fileSink(
  path: string,
  saved: FileState | undefined,
  terminal: Terminal,
  descriptor: Descriptor,
): ReportSink {
  let bytes = saved?.path === resolve(path) ? saved.bytes : 0;
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size < bytes) {
    terminal.note(`${path} has lost reports since the checkpoint; it starts again with the next one`);
    bytes = 0;
  }
  // Opened at the first report, so that a run which is refused before then changes nothing.
  let file: number | undefined;
  return {
    write(report) {
      const text = isJsonName(path) ? [...jsonLine(report)].join('') : csvOf(report, descriptor, bytes === 0);
      try {
        if (file === undefined && size > bytes) truncateSync(path, bytes);
        writeFileSync((file ??= openSync(path, 'a')), text);
      } catch (error) {
        cannotWrite(path)(error as Error);
      }
      bytes += Buffer.byteLength(text);
    },
    save(): FileState {
      if (file !== undefined && statSync(path, { throwIfNoEntry: false })?.isFile()) fsyncSync(file);
      return { path: resolve(path), bytes };
    },
    close: () => (file === undefined ? undefined : closeSync(file)),
  };
}

function csvOf(report: Report, descriptor: Descriptor, withHeader: boolean): string {
  const { time, nodes, edges, status } = report;
  const columns = [
    ...flatten({ time, nodes, edges, status: status.state, ...Object.fromEntries(tabled(report)) }),
    ...watchedNodes(report, descriptor).map(
      ([name, value]) => [name, Array.isArray(value) ? value.join(' ') : value] as [string, Cell],
    ),
  ];
  return (withHeader ? csvHeader(columns.map(([name]) => name)) : '') + csvRow(columns.map(([, cell]) => cell));
}
