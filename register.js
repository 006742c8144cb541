// Lets Node run TypeScript directly: node --import ./register.js examples/phase-transition.ts
import { register } from 'node:module';

register('ts-node/esm', import.meta.url);
