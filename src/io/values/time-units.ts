/** The units that the option `timeUnit` may name. */
export const SECONDS_IN = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600, d: 86_400 } as const;

export type TimeUnit = keyof typeof SECONDS_IN;

/** As seconds since 1970 these would lie past the year 5000; in the finer unit they lie after 1973. */
const EPOCH_UNITS = [
  { from: 1e17, unit: 'ns', name: 'nanoseconds' },
  { from: 1e14, unit: 'us', name: 'microseconds' },
  { from: 1e11, unit: 'ms', name: 'milliseconds' },
] as const;
const SECONDS = { unit: 's', name: 'seconds' } as const;

/** The unit in which a time since 1970 must be, to have this size. */
export function unitBySize(time: number): { readonly unit: TimeUnit; readonly name: string } {
  return EPOCH_UNITS.find(({ from }) => time >= from) ?? SECONDS;
}

export function toSeconds(time: number, unit: TimeUnit): number {
  const factor = SECONDS_IN[unit];
  // Dividing by 1000 is exact where multiplying by 0.001 is not.
  return factor < 1 ? time / Math.round(1 / factor) : time * factor;
}
