import type { GraphFile } from '../../io/index.js';
import type { ModelName } from '../../models/registry.js';
import type { ModelFlags } from '../flags/model.js';
import { loadEvidence, type LoadedEvidence } from '../input/evidence.js';
import { loadGraph, usesDiagonal } from '../input/graph.js';
import type { Terminal } from '../terminal.js';
import type { Setup } from './setup.js';
import { taskFor, type Task } from './task.js';
import { noteUnusedFlags } from './unused-flags.js';

export interface LoadedTask extends Pick<LoadedEvidence, 'cells'> {
  readonly input: GraphFile;
  readonly task: Task;
}

/** Reads FILE and the evidence that the flags name, for the model that is set up. */
export async function loadTask(
  setup: Setup,
  file: string | undefined,
  flags: ModelFlags,
  terminal: Terminal,
): Promise<LoadedTask> {
  noteUnusedFlags(setup.model, flags, terminal);
  const keepsDiagonal = usesDiagonal(setup.model.name as ModelName, flags);
  const input = await loadGraph(file, flags, terminal, keepsDiagonal);
  const { model, evidence, cells } = await loadEvidence(setup.model, flags, input, terminal);
  const task = taskFor(input, { ...setup, model }, keepsDiagonal ? input.diagonal : evidence, terminal);
  return { input, task, cells };
}
