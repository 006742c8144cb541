// The script of the worker that `inferInWorker` starts when it is given none.
import { serveInference } from './serve.js';

serveInference();
