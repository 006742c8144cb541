export { serveInference, type ServeOptions } from './serve.js';
export { inferInWorker, type WorkerInference, type WorkerOptions } from './worker-inference.js';
