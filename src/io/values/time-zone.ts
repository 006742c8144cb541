import { SECONDS_IN } from './time-units.js';

/** Turns what a clock in the zone shows, as seconds since 1970, into seconds since 1970 UTC. */
export type TimeZone = (shown: number) => number;

const OFFSET = /^(?:UTC|GMT)?(?:([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)?$/;

/** By a name such as Asia/Tokyo, or an offset such as +09:00. Undefined if there is no such zone. */
export function timeZoneCalled(name: string): TimeZone | undefined {
  if (OFFSET.test(name) || name === 'Z') return (shown) => shown - secondsAhead(name);
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  const offsetAt = (time: number): number => secondsAhead(format.format(time * 1000).replace(/^.* /, ''));
  // The first guess may lie on the other side of a change of the clocks.
  return (shown) => shown - offsetAt(shown - offsetAt(shown));
}

function secondsAhead(offset: string): number {
  const [, sign, hours = '0', minutes = '0', seconds = '0'] = OFFSET.exec(offset) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * SECONDS_IN.h + Number(minutes) * SECONDS_IN.m + Number(seconds));
}
