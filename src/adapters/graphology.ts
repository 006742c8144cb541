export { followGraphology, type FollowOptions, type GraphologyLink } from './graphology/follow.js';
export { writeMarginals, type WriteOptions } from './graphology/write-marginals.js';
