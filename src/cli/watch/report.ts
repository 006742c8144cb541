import type { Status } from '../../engine/status.js';

/** One line of `watch --json`. */
export interface Report {
  /** In seconds; null while no row has had a time. */
  readonly time: number | null;
  readonly nodes: number;
  readonly edges: number;
  readonly status: Status;
  readonly summary: object;
  /** Those of --node, with null for a node that is absent. */
  readonly marginals?: ReadonlyMap<string, unknown>;
}

/** Where `watch` sends its reports. */
export interface ReportSink {
  write(report: Report): void | Promise<void>;
  /** Plain JSON that a checkpoint keeps, and hands back when the sink is next opened. */
  save?(): unknown;
  /** Called however the run ends. */
  close?(): void | Promise<void>;
}
