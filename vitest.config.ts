import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // A guard against hangs, not a measure of speed: that belongs in bench/.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
