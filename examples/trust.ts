// Scores accounts for fraud from signed ratings and a few known accounts, and keeps the scores current.
// Give it a file of rater, rated, rating (−10 to 10), such as SNAP's soc-sign-bitcoinalpha.csv.gz, or it makes one up.
import { infer, LiveGraph, pairwise } from 'cavityflow';
import { readStream } from 'cavityflow/io';

type Rating = [rater: string, rated: string, rating: number];

const HONEST = 0;
const FRAUD = 1;
const KNOWN_OF_EACH = 5;

/** Praise suggests two accounts of a kind. A complaint suggests that one of the two is a fraud. */
function potential(_source: string, _target: string, rating: number): number[][] {
  const doubt = Math.exp(-Math.abs(rating) / 6);
  const [alike, unlike] = rating > 0 ? [1, doubt] : [doubt, 1];
  return [
    [alike, unlike],
    [unlike, alike],
  ];
}

async function readRatings(file: string): Promise<Rating[]> {
  const stream = await readStream(file, { columns: 'source,target,weight', weighted: true });
  const ratings: Rating[] = [];
  for await (const batch of stream.batches) {
    for (const row of batch) {
      const edge = 'event' in row ? row.event : row;
      if ('weight' in edge) ratings.push([String(edge.source), String(edge.target), edge.weight ?? 1]);
    }
  }
  return ratings;
}

/** A market of 2,000 accounts in which each tenth one is a fraud, and one rating in ten misleads. */
function makeUpRatings(): Rating[] {
  let seed = 1;
  const below = (count: number): number => (seed = (seed * 48271) % 2147483647) % count;
  const name = (account: number): string => `${account % 10 === 0 ? 'fraud' : 'honest'}-${account}`;
  return Array.from({ length: 8000 }, () => {
    const [rater, rated] = [below(2000), below(2000)];
    const areAlike = (rater % 10 === 0) === (rated % 10 === 0);
    const misleads = below(10) === 0;
    return [name(rater), name(rated), (areAlike === misleads ? -1 : 1) * (1 + below(10))];
  });
}

const file = process.argv[2];
const ratings = file === undefined ? makeUpRatings() : await readRatings(file);

// An edge has no direction, so its weight sums the ratings both ways.
const graph = new LiveGraph();
const received = new Map<string, number>();
function rate(...[rater, rated, rating]: Rating): void {
  graph.addEdge(rater, rated, (graph.weight(rater, rated) ?? 0) + rating);
  received.set(rated, (received.get(rated) ?? 0) + rating);
}
for (const rating of ratings) rate(...rating);

// Ratings come without verdicts, so the best and the worst rated accounts stand in for those that staff have checked.
const byRating = [...received].sort((one, other) => one[1] - other[1]).map(([id]) => id);
const frauds = byRating.slice(0, KNOWN_OF_EACH);
const live = infer(graph, pairwise({ states: 2, potential, prior: [0.9, 0.1], weighted: true }));
for (const id of frauds) live.observe(id, FRAUD);
for (const id of byRating.slice(-KNOWN_OF_EACH)) live.observe(id, HONEST);

const { state } = await live.settled();
const risk = (id: string): number => live.marginal(id)?.[FRAUD] ?? 0;
const suspects = graph.nodes().filter((id) => risk(id) > 0.5);
console.log(`${ratings.length} ratings, ${graph.nodeCount} accounts, ${suspects.length} suspects (${state})`);
if (file === undefined) {
  console.log(`${suspects.filter((id) => id.startsWith('fraud')).length} of the 200 frauds are among them`);
}
const unknown = suspects.filter((id) => !frauds.includes(id)).sort((one, other) => risk(other) - risk(one));
for (const id of unknown.slice(0, 5)) console.log(`  ${id}: risk ${risk(id).toFixed(3)}`);

async function report(news: string): Promise<void> {
  const before = live.status.messageUpdates;
  const { messageUpdates } = await live.settled();
  console.log(`${news}: its risk is ${risk('newcomer').toFixed(3)}, after ${messageUpdates - before} messages`);
}
for (const id of frauds.slice(0, 2)) rate(id, 'newcomer', 10);
await report('Two known frauds praise a newcomer');
live.observe(frauds[0], HONEST);
await report('One of them is cleared');
