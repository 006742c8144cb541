export { LiveGraph } from './graph/live-graph.js';
export type { Contact, GraphEvent, InferenceEvent, NodeId } from './graph/events.js';

export { infer, type Inference } from './live/inference.js';
export { sweep, type SweepOptions, type SweepPoint } from './live/sweep.js';
export { FeedError } from './live/feed-items.js';
export type { Status } from './engine/status.js';
export type { FeedOptions, FeedSource } from './live/feed.js';
export type { IterationOptions } from './live/iterate-updates.js';
export type { InferenceOptions } from './live/options.js';
export type { Update } from './live/update.js';

export { blockModel } from './models/block-model/index.js';
export { defineModel } from './models/custom/index.js';
export { giantComponent, type GiantComponentTypes } from './models/giant-component.js';
export { ising } from './models/ising/index.js';
export { nonBacktracking } from './models/non-backtracking/index.js';
export { pairwise, type PairwiseTypes } from './models/pairwise/index.js';
export { percolation } from './models/percolation/index.js';
export { spectrum } from './models/spectrum/index.js';
export type { Model, ModelTypes } from './engine/model.js';
export type { BlockModelTypes } from './models/block-model/params.js';
export type { ModelDefinition } from './models/custom/definition.js';
export type { IsingTypes } from './models/ising/params.js';
export type { NonBacktrackingTypes } from './models/non-backtracking/params.js';
export type { PercolationTypes } from './models/percolation/params.js';
export type { SpectrumTypes } from './models/spectrum/params.js';
