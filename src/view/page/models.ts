// The page learns of each model from its descriptor. Those are not exported, so they come from the built package's
// files: taken from the source, they would bring a second copy of every model into the bundle.
import type { Descriptor, Parameter } from 'built/descriptors/descriptor.js';
import { paramsOf } from 'built/descriptors/params.js';
import { MODELS } from 'built/models/registry.js';
import type { Model } from 'cavityflow';
import type { Params } from '../scene.js';

export { likeliestOf } from 'built/descriptors/common.js';
export type { Descriptor, MarginalDisplay, Pin } from 'built/descriptors/descriptor.js';

/** The page draws nodes and edges, which a factor graph does not have. */
export const DESCRIPTORS: Readonly<Record<string, Descriptor>> = Object.fromEntries(
  Object.entries<Descriptor>(MODELS)
    .filter(([name]) => name !== 'factors')
    .map(([name, descriptor]) => [name, { ...descriptor, headline: descriptor.viewHeadline ?? descriptor.headline }]),
);

export type Slider = NonNullable<Parameter['slider']> & Pick<Parameter, 'sweep'> & { readonly name: string };

export function slidersOf({ parameters }: Descriptor): Slider[] {
  return Object.entries(parameters).flatMap(([name, { slider, sweep }]) =>
    slider ? [{ ...slider, name, sweep }] : [],
  );
}

/** The longest loops that a model corrects along arcs, or undefined if it ignores direction. Its type does not say. */
export function directedLoopsOf(model: Model): number | undefined {
  return Reflect.get(model, 'maxDirectedLoops') as number | undefined;
}

/** For a model that no flag has set up. */
export function startingParams(model: string, weighted = false): Params {
  const descriptor = DESCRIPTORS[model];
  return paramsOf(descriptor, { ...descriptor.startingValues?.({}), weighted });
}

/** `probe` is the place on the spectrum's grid that the user has picked. */
export function headlineOf({ headline }: Descriptor, summary: object, probe = 0): number {
  const value = Reflect.get(summary, headline.key) as number | readonly number[];
  return typeof value === 'number' ? value : (value[probe] ?? 0);
}
