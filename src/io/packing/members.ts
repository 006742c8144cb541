import { formatByName, networkByName } from '../detection/format-names.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Chunks } from '../text/chunks.js';
import { counted, listOf, quote } from '../wording.js';

/** A file in an archive, or a sheet of a workbook. */
export interface Member {
  readonly name: string;
  open(): Chunks;
}

/** What systems add to an archive unasked. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^./]|~\$|Thumbs\.db$)/;
const PROSE =
  /^(read[ _-]?me|instructions|licen[cs]e|cit(ing|ation)|notes?\b|about\b)|\.(md|html?|pdf|docx?|bib|png|jpe?g|svg|py|r|m)$/;
/** What KONECT, SNAP, SuiteSparse, Netzschleuder and Gephi's users put beside the edges. */
const ASIDE =
  /^(meta|ent|rel)\.|\b(nodes?|nodenames?|vertices|labels?|feat(ures?)?|attributes?|gprops|coords?|indicator|idx|info)\b/;
const ABOUT_EDGES = /\b(edges?|edgelist|links?|relationships?)\b/;
/** The TU collection calls its edges NAME_A.txt. */
const ABOUT_GRAPH = /\b(graph|network|adj|adjacency)\b| a\.txt$/;

export async function listed<Entry>(entries: AsyncIterable<Entry>, reading: Reading): Promise<Entry[]> {
  const all: Entry[] = [];
  for await (const entry of entries) {
    if (all.push(entry) <= LIMITS.members) continue;
    reading.fail(undefined, `the archive has more than the limit of ${counted(LIMITS.members, 'member')}`);
  }
  return all;
}

/** The member that the user names, or else the one whose name marks it out as the graph. */
export function chooseMember(all: readonly Member[], noun: 'file' | 'sheet', reading: Reading): Member {
  const members = all.filter(({ name }) => !LITTER.test(name));
  const namesOf = (some: readonly Member[]): string => listOf(some.map(({ name }) => name));
  if (members.length === 0) reading.fail(undefined, `there is no ${noun} with anything in it`);

  const wanted = reading.memberToFind;
  const found = wanted === undefined ? likeliest(members) : named(members, wanted);
  if (found.length === 0) {
    reading.fail(undefined, `there is no ${noun} ${quote(wanted ?? '')} for --member, only ${namesOf(members)}`);
  }
  if (found.length > 1) {
    const choice = `${counted(found.length, noun)} may be the one to read`;
    reading.fail(undefined, `${choice}; pass --member with one of ${namesOf(found)}`);
  }
  const others = members.filter((member) => member !== found[0] && likelihood(member) > 0);
  if (wanted === undefined && others.length > 0) {
    reading.note(`read the ${noun} ${namesOf(found)} and not ${namesOf(others)}; --member chooses another`);
  }
  return found[0];
}

/** By its whole path, by the end of it, or as the archive that holds what is wanted. */
function named(members: readonly Member[], wanted: string): Member[] {
  const whole = members.filter(({ name }) => `${wanted}/`.startsWith(`${name}/`));
  return whole.length > 0 ? whole.slice(-1) : members.filter(({ name }) => name.endsWith(`/${wanted}`));
}

function likeliest(members: readonly Member[]): Member[] {
  const best = Math.max(...members.map(likelihood));
  return members.filter((member) => likelihood(member) === best);
}

/** From 0 for prose, and 1 for data about the nodes, up to 4 for a name that only a graph has. */
function likelihood({ name }: Member): number {
  const base = name.slice(name.lastIndexOf('/') + 1).toLowerCase();
  if (base.startsWith('out.')) return 4;
  if (PROSE.test(base)) return 0;
  const words = base.replace(/[\d_]/g, ' ');
  // "edge_features" may lie beside the graph, and "edges_with_labels" may be it.
  if (ASIDE.test(words)) return ABOUT_EDGES.test(words) ? 2 : 1;
  // JSON may hold anything, so that extension says nothing.
  const format = formatByName(base) ?? networkByName(base);
  if (ABOUT_EDGES.test(words) || (format !== undefined && format !== 'json')) return 4;
  return ABOUT_GRAPH.test(words) ? 3 : 2;
}
