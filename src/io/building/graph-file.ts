import type { Reading } from '../reading.js';
import type { GraphFile } from '../types.js';
import { counted } from '../wording.js';
import { ignoredDirection } from './direction-notes.js';

/** What `readGraph` gives, with the notes that say how the graph differs from the file. */
export function graphFile(reading: Reading, file: Omit<GraphFile, 'name' | 'notes'>): GraphFile {
  const { graph, weighted, counts } = file;
  const { rows, selfLoops, duplicates } = counts;
  const { settings } = reading;
  if (selfLoops > 0) reading.note(`dropped ${counted(selfLoops, 'self-loop')}`);
  if (settings.countContacts) {
    reading.note(`counted ${counted(rows - selfLoops, 'contact')} on ${counted(graph.edgeCount, 'edge')}`);
  } else if (duplicates > 0) reading.note(mergedNote(duplicates, graph.directed, weighted));
  if (file.directed && !graph.directed) reading.note(ignoredDirection(counted(rows, 'edge')));
  const wantsWeights = settings.weighted ?? settings.columns?.named.has('weight');
  if (wantsWeights && !weighted && rows > 0) reading.note('found no weights, so every edge has weight 1');
  if (graph.nodeCount === 0) reading.note('the graph is empty');
  reading.finish();
  return { name: reading.name, member: reading.member, timeSpan: reading.span?.result, ...file, notes: reading.notes };
}

function mergedNote(duplicates: number, areArcs: boolean, weighted: boolean): string {
  const kept = weighted ? `, keeping the last weight of each${areArcs ? '' : ' pair'}` : '';
  if (areArcs) return `merged ${counted(duplicates, 'duplicate arc')}${kept}`;
  return `merged ${counted(duplicates, 'duplicate edge')} (repeated or reversed)${kept}`;
}
