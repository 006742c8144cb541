// Raises an alert while the last hour's contacts could carry a large outbreak, and names those most at risk.
//   node --import ./register.js examples/outbreak-alert.ts [FILE [COLUMNS]]
// For the SocioPatterns primary school, COLUMNS is time,source,target. With no file it makes up a day.
import { infer, LiveGraph, percolation, type Contact, type GraphEvent } from 'cavityflow';
import { readStream } from 'cavityflow/io';
import { ContactWindow, phaseTransitions, settledOnly, topK } from 'cavityflow/operators';
import { withLatestFrom } from 'rxjs';

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const TRANSMISSION_PER_CONTACT = 0.02;

async function* readContacts(file: string, columns?: string): AsyncGenerator<Contact> {
  const stream = await readStream(file, { columns, timed: true });
  if (stream.kind !== 'contacts') throw new Error(`${file} holds events; give a table of contacts.`);
  for await (const rows of stream.batches) yield* rows;
}

/** Forty pupils sit in pairs from 9:00 to 16:00, except at noon, when everybody meets everybody for an hour. */
function* madeUpDay(): Generator<Contact> {
  for (let time = 9 * HOUR, turn = 0; time < 16 * HOUR; time += 20, turn++) {
    const isLunch = time >= 12 * HOUR && time < 13 * HOUR;
    for (let pupil = 0; pupil < 20; pupil++) {
      yield { source: pupil, target: 20 + ((pupil + (isLunch ? turn : 0)) % 20), time };
    }
  }
}

// An edge that stands for w contacts transmits with probability 1 − (1 − p)^w.
const live = infer(new LiveGraph(), percolation({ p: TRANSMISSION_PER_CONTACT, weighted: true }));
const lastHour = new ContactWindow({ duration: HOUR, weight: 'count' });

const updates$ = live.updates$.pipe(settledOnly());
const alerts$ = updates$.pipe(phaseTransitions({ threshold: 0.3, hysteresis: 0.2 }));
alerts$.pipe(withLatestFrom(updates$.pipe(topK(3)))).subscribe(([{ phase, orderParameter }, mostAtRisk]) => {
  const clock = new Date(lastHour.time * 1000).toISOString().slice(11, 16);
  const reach = `an outbreak would reach ${Math.round(100 * orderParameter)}%`;
  if (phase === 'disordered') console.log(`${clock} all clear: ${reach}`);
  else console.log(`${clock} ALERT: ${reach}; most at risk: ${mostAtRisk.map(({ id }) => id).join(', ')}`);
});

// A replay runs far faster than life, so it settles every five minutes of its own time lest alerts be merged away.
// A live source needs no loop: live.feed(contacts$.pipe(slidingWindow({ duration: HOUR, weight: 'count' }))).
const [file, columns] = process.argv.slice(2);
let nextCheck: number | undefined;
let events: GraphEvent[] = [];
for await (const contact of file === undefined ? madeUpDay() : readContacts(file, columns)) {
  for (nextCheck ??= contact.time; nextCheck < contact.time; nextCheck += 5 * MINUTE) {
    live.apply([...events, ...lastHour.advanceTo(nextCheck)]);
    live.settle();
    events = [];
  }
  events.push(...lastHour.add(contact));
}
live.apply(events);
