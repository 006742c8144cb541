// The script of the worker that `inferInWorker` starts.
import { serveInference } from 'cavityflow/worker';

serveInference();
