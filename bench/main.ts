// Runs every benchmark, or those named: npm run bench -- one-edge cold
import { readdirSync } from 'node:fs';
import { warmUp } from './models.js';

const folder = new URL('.', import.meta.url);
const all = readdirSync(folder)
  .filter((file) => file.endsWith('.ts') && !['main.ts', 'harness.ts'].includes(file))
  .map((file) => file.slice(0, -'.ts'.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;

const unknown = chosen.find((name) => !all.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}"; choose from ${all.join(', ')}.`);
  process.exit(2);
}

warmUp();
for (const name of chosen) {
  console.log(`\n${name}`);
  const benchmark = (await import(new URL(`${name}.ts`, folder).href)) as { run: () => Promise<void> | void };
  await benchmark.run();
}
