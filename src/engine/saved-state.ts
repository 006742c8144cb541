import type { Adjacency } from '../graph/adjacency.js';
import type { Column } from '../graph/column.js';
import { ABSENT } from '../graph/ids.js';
import type { TypedArray } from '../graph/typed-arrays.js';
import { WOKEN } from './frontier.js';
import type { ModelTypes } from './model.js';
import type { Solver } from './solver.js';

/** A solver's numbers, with nodes counted in index order and without holes. */
export interface SavedState {
  /** For each node, how many messages it receives. */
  readonly inDegrees: Int32Array;
  /** For each message, grouped by receiver: its sender, and its numbers. */
  readonly senders: Int32Array;
  readonly messages: Float64Array;
  /** For each node: its residual, its measured row, and its entries in the kernel's saved columns. */
  readonly nodeValues: Float64Array;
  readonly kernelValues: Float64Array;
}

/** Keeps a residual under the tolerance when it is rounded to single precision. */
const UNDER_TOLERANCE = 0.999;

function nodeColumnsOf({ workspace, ledger, kernel }: Solver<ModelTypes>): Column<TypedArray>[] {
  return [workspace.pending, ledger.rows, ...(kernel.savedNodeColumns ?? [])];
}

function totalWidth(columns: readonly Column<TypedArray>[]): number {
  return columns.reduce((total, { width }) => total + width, 0);
}

/** The solver must be measured. */
export function saveState(solver: Solver<ModelTypes>): SavedState {
  const { workspace, kernel } = solver;
  const { ids } = workspace.graph;
  const { start, degree, neighbor, edgeCount } = kernel.links;
  const { values, width } = kernel.messages;
  const places = ids.places();
  const columns = nodeColumnsOf(solver);
  const state: SavedState = {
    inDegrees: new Int32Array(ids.size),
    senders: new Int32Array(2 * edgeCount),
    messages: new Float64Array(2 * edgeCount * width),
    nodeValues: new Float64Array(ids.size * totalWidth(columns)),
    kernelValues: kernel.save?.() ?? new Float64Array(0),
  };
  let message = 0;
  let nodeValue = 0;
  workspace.forEachNode((node) => {
    state.inDegrees[places[node]] = degree[node];
    for (let slot = start[node]; slot < start[node] + degree[node]; slot++, message++) {
      state.senders[message] = places[neighbor[slot]];
      for (let at = 0; at < width; at++) state.messages[message * width + at] = values[slot * width + at];
    }
    for (const column of columns) {
      for (let at = 0; at < column.width; at++) state.nodeValues[nodeValue++] = column.values[node * column.width + at];
    }
  });
  // Totals are made anew, so what a hub has taken in is kept as the same share of the tolerance.
  for (const [node, strain] of workspace.hubs?.strains() ?? []) {
    const at = places[node] * totalWidth(columns);
    const residual = strain > 1 ? WOKEN : UNDER_TOLERANCE * strain * workspace.settings.tolerance;
    state.nodeValues[at] = Math.max(state.nodeValues[at], residual);
  }
  if (!solver.scheduler.hasWholeResiduals) {
    for (let at = 0; at < state.nodeValues.length; at += totalWidth(columns)) state.nodeValues[at] = WOKEN;
  }
  return state;
}

/**
 * Writes a state into a prepared solver, whose nodes are numbered as the state counts them.
 * Returns false if the state does not fit, and the solver must then be dropped.
 */
export function loadState(solver: Solver<ModelTypes>, state: SavedState): boolean {
  const { workspace, kernel, ledger } = solver;
  const { size } = workspace.graph.ids;
  const columns = nodeColumnsOf(solver);
  const fits =
    state.inDegrees.length === size &&
    state.senders.length === 2 * kernel.links.edgeCount &&
    state.messages.length === state.senders.length * kernel.messages.width &&
    state.nodeValues.length === size * totalWidth(columns) &&
    ![state.messages, state.nodeValues, state.kernelValues].some((values) => values.some(Number.isNaN));
  if (!fits || !loadMessages(kernel.links, kernel.messages, state)) return false;

  const loadColumn = (column: Column<TypedArray>): void => {
    const offset = totalWidth(columns.slice(0, columns.indexOf(column)));
    const stride = totalWidth(columns);
    for (let node = 0; node < size; node++) {
      for (let at = 0; at < column.width; at++) {
        column.values[node * column.width + at] = state.nodeValues[node * stride + offset + at];
      }
    }
  };
  kernel.savedNodeColumns?.forEach(loadColumn);
  kernel.policy?.loaded?.();
  // Measuring tells the kernel of its nodes. The saved rows then stand, so that results come back to the last digit.
  workspace.remeasureAll();
  ledger.measure(Infinity);
  loadColumn(ledger.rows);
  ledger.recount();
  workspace.frontier.startSweeping();
  loadColumn(workspace.pending);
  workspace.frontier.queueIfSparse();
  return true;
}

function loadMessages(links: Adjacency, { values, width }: Column, state: SavedState): boolean {
  const { start, degree, neighbor } = links;
  const slotOfSender = new Int32Array(state.inDegrees.length).fill(ABSENT);
  let message = 0;
  for (let node = 0; node < state.inDegrees.length; node++) {
    if (state.inDegrees[node] !== degree[node]) return false;
    const end = start[node] + degree[node];
    for (let slot = start[node]; slot < end; slot++) slotOfSender[neighbor[slot]] = slot;
    for (let edge = 0; edge < degree[node]; edge++, message++) {
      const slot = slotOfSender[state.senders[message]];
      if (!(slot >= start[node] && slot < end)) return false;
      for (let at = 0; at < width; at++) values[slot * width + at] = state.messages[message * width + at];
    }
  }
  return true;
}
