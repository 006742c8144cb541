import { describe, expect, it } from 'vitest';
import { ESTIMATED_MODELS } from '../src/check/examine.js';
import { paramsOf } from '../src/descriptors/params.js';
import * as library from '../src/index.js';
import { decodeSnapshot, encodeSnapshot } from '../src/io/index.js';
import { MODEL_NAMES, modelByName, MODELS } from '../src/models/registry.js';
import { bundle } from './support/bundle.js';
import { solved } from './support/compare.js';
import { graphFor } from './support/contents.js';
import { clique } from './support/shapes.js';

const solvedWith = (model) => solved(graphFor(library, model, [...clique([...'abcd']), ['d', 'e']]), model);

describe.each(MODEL_NAMES)('the descriptor of %s', (name) => {
  const descriptor = MODELS[name];
  const modelWith = (flags) => {
    return modelByName('test', name, paramsOf(descriptor, { ...descriptor.startingValues?.({}), ...flags }));
  };

  it('agrees with its model', () => {
    const model = modelWith({ weighted: true });
    expect(descriptor.create).toBe(library[name]);
    expect(model.name).toBe(name);
    expect(model.params.weighted).toBe(descriptor.takesWeights);
    expect(model.maxLoops > 2).toBe(descriptor.correctsLoops === true);
    expect(ESTIMATED_MODELS.includes(name)).toBe(descriptor.isChecked === true);
    for (const [flag, { slider }] of Object.entries(descriptor.parameters)) {
      for (const end of slider ? [slider.min, slider.max] : [])
        expect(modelWith({ [flag]: end }).params[flag]).toBe(end);
    }
  });

  it('can show its results, and offers only pins that it takes', () => {
    const live = solvedWith(modelWith({}));
    const { levelOf, columns, pins } = descriptor.marginal;
    expect(live.summary).toHaveProperty(descriptor.headline.key);
    expect(levelOf(live.marginal('a'), 0)).not.toBeNaN();
    for (const cellOf of Object.values(columns ?? {})) expect(cellOf(live.marginal('a'))).toBeDefined();
    for (const { evidence } of pins?.(live.marginal('a')) ?? []) live.observe('a', evidence);
    expect(live.settle().state).toBe('settled');
  });

  it('lets a snapshot open without the model', async () => {
    const live = solvedWith(modelWith({}));
    const { inference } = await decodeSnapshot(await encodeSnapshot(live));
    expect([inference.params, inference.marginals()]).toEqual([live.params, live.marginals()]);
  });

  it('is not bundled into an app that imports the model, and nor is any other model', async () => {
    const text = await bundle(`export { infer, LiveGraph, ${name} } from './src/index.js';`);
    expect(text).not.toContain('src/descriptors/');
    expect(MODEL_NAMES.filter((other) => text.includes(`function ${other}(`))).toEqual([name]);
  });
});
