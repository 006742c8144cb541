import { defineConfig, mergeConfig } from 'vitest/config';
import all from './vitest.config.js';

/** These need a browser, a server or the built package. */
const NEEDS_MORE = [
  '{adapters,cli,examples,view}/**',
  '{build,descriptors,manual}.*',
  'operators/{late,types}.*',
  'wasm/browser.*',
];

/** Long searches and large models. */
const SLOW = [
  '**/{*.real,real-files}.*',
  'check/**',
  'engine/{any-history,dense-sweeps,hubs,locality}.*',
  'io/{archives,fuzz,round-trip}.*',
  'live/what-if.*',
  'models/{define-model-sweeps,directed,ising-long-path,ising-loops,percolation-loops}.*',
  'models/block-model/{equations,following,recovery}.*',
  'models/epidemic/{exact,interface}.*',
  'models/factors/{exact,large,questions}.*',
  'models/non-backtracking/**',
  'models/pairwise/{fresh,loops,plain,wasm}.*',
  'models/spectrum/{loops,wasm}.*',
  'operators/contact-window.*',
];

export default mergeConfig(
  all,
  defineConfig({
    test: {
      exclude: [...NEEDS_MORE, ...SLOW].map((pattern) => `test/${pattern}`),
      // Loading the source once for all files saves a third of the time.
      isolate: false,
    },
  }),
);
