import { freeze } from 'immer';

/** Two arrays cross over several times faster than a map. */
export interface PackedMarginals {
  readonly ids: string[];
  readonly values: unknown[] | Float64Array;
}

export function pack(marginals: ReadonlyMap<string, unknown>): PackedMarginals {
  const values = [...marginals.values()];
  const areNumbers = values.every((value) => typeof value === 'number');
  return { ids: [...marginals.keys()], values: areNumbers ? Float64Array.from(values) : values };
}

export function unpack<Marginal>({ ids, values }: PackedMarginals): Map<string, Marginal> {
  const marginals = new Map<string, Marginal>();
  ids.forEach((id, at) => marginals.set(id, freeze(values[at] as Marginal, true)));
  return marginals;
}
