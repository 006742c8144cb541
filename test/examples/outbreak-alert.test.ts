import { expect, it } from 'vitest';
import { dataFolder, dataPath } from '../support/data.js';
import { runScript } from '../support/run-script.js';

async function alertsOf(...args) {
  const output = await runScript('examples/outbreak-alert.ts', ...args);
  return [...output.matchAll(/^(\d\d):\d\d (ALERT|all clear)/gm)].map(([, hour, kind]) => [Number(hour), kind]);
}

it('outbreak-alert rises during lunch, and clears as lunch leaves the window', async () => {
  expect(await alertsOf()).toEqual([
    [12, 'ALERT'],
    [13, 'all clear'],
  ]);
});

it.skipIf(!dataFolder)('outbreak-alert rises at the morning break of both days in a primary school', async () => {
  const alerts = await alertsOf(dataPath('networks', 'primaryschool.csv'), 'time,source,target');
  expect(alerts.filter(([hour, kind]) => hour === 10 && kind === 'ALERT')).toHaveLength(2);
  expect(alerts.map(([, kind]) => kind)).toEqual(alerts.map((_, at) => (at % 2 === 0 ? 'ALERT' : 'all clear')));
});
