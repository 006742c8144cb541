export { iterateUpdates } from '../src/live/iterate-updates.js';
export { paced, type PacedOptions } from '../src/live/paced.js';
export { propagate, type PropagateOptions } from './propagate.js';
export { slidingWindow, type SlidingWindowOptions } from './sliding-window.js';
