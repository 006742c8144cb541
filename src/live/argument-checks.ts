import type { SchedulerLike } from 'rxjs';
import { isRecord, show } from '../graph/checks.js';

/** By shape and not by class, since a program may hold both the CommonJS build and the ES modules. */
export function checkLiveGraph(call: string, graph: unknown, name = 'graph'): void {
  if (!isRecord(graph) || typeof graph.applyChecked !== 'function') {
    throw new TypeError(`${call}: ${name} is ${show(graph)}; give a LiveGraph.`);
  }
}

export function checkModel(call: string, model: unknown): void {
  if (!isRecord(model) || typeof model.createKernel !== 'function') {
    throw new TypeError(`${call}: model is ${show(model)}; give a model, such as percolation({ p: 0.5 }).`);
  }
}

// Each of these is an option, and so may be left out.

export function checkCallback(call: string, name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'function') {
    throw new TypeError(`${call}: ${name} is ${show(value)}; give a function.`);
  }
}

export function checkScheduler(call: string, scheduler: SchedulerLike | undefined): void {
  if (scheduler !== undefined && (typeof scheduler?.schedule !== 'function' || typeof scheduler.now !== 'function')) {
    throw new TypeError(`${call}: scheduler is ${show(scheduler)}; give an RxJS scheduler, such as asyncScheduler.`);
  }
}

export function checkSignal(call: string, signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new TypeError(`${call}: signal is ${show(signal)}; give the signal of an AbortController.`);
  }
}
