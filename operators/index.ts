export { propagate, type PropagateOptions } from './propagate.js';
export { slidingWindow, type SlidingWindowOptions } from './sliding-window.js';
