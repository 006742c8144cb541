import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // By default one core is left free, which on a machine with two would halve the pace.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // A guard against hangs, not a measure of speed: that belongs in bench/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
