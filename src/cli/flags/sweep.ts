import type { Command } from 'commander';
import { addModelFlags } from './model.js';
import { addSplitFlags } from './redis.js';
import { addInputFlags, addOutputFlags, FILE_HELP, topOption } from './shared.js';

/** FILE and every flag of a command that either solves once or sweeps a parameter. */
export function addSolveOrSweepFlags(command: Command, model: 'percolation' | 'ising'): Command {
  addInputFlags(addModelFlags(command.argument('[FILE]', FILE_HELP), model));
  addSplitFlags(command, 'a sweep');
  const files = { out: 'every node, or every point of a sweep,', plot: 'the curve, or the nodes by rank,' };
  return addOutputFlags(command, files).addOption(topOption());
}
