import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { range } from '../support/random.js';
import { runScript } from '../support/run-script.js';
import { clique } from '../support/shapes.js';

const SCRIPT = 'examples/loop-correction.ts';

async function scratchFolder() {
  const folder = await mkdtemp(join(tmpdir(), 'cavityflow-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  return folder;
}

it('loop-correction draws four curves, and each longer cycle brings it nearer to the simulation', async () => {
  const picture = join(await scratchFolder(), 'curves.svg');
  const [plain, three, four] = (await runScript(SCRIPT, picture)).match(/\d\.\d+/g).map(Number);
  expect(three).toBeLessThan(plain / 3);
  expect(four).toBeLessThan(three);
  expect((await readFile(picture, 'utf8')).match(/class="series"/g)).toHaveLength(4);
});

it('loop-correction takes a file, and never writes over one that is named first by mistake', async () => {
  const folder = await scratchFolder();
  const [picture, file] = ['curves.svg', 'five.txt'].map((name) => join(folder, name));
  await writeFile(
    file,
    clique(range(5))
      .map(([one, other]) => `${one} ${other}\n`)
      .join(''),
  );
  await expect(runScript(SCRIPT, file)).rejects.toMatchObject({ code: 2 });
  await runScript(SCRIPT, picture, file);
  expect(await readFile(picture, 'utf8')).toContain('5 nodes, 10 edges');
});
