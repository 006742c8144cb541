export { parallelSpectrum, type ParallelSpectrum, type ParallelSpectrumOptions } from '../jobs/parallel-spectrum.js';
export { parallelSweep } from '../jobs/parallel-sweep.js';
export type { ParallelOptions, ParallelProgress } from '../jobs/parallel-run.js';
export { serveJobs, type ServeJobsOptions } from './queue/serve.js';
export { StreamGapError } from './stream/position.js';
export { followStream, type FollowStreamOptions } from './stream/follow.js';
export type { FollowedStream } from './stream/followed-stream.js';
