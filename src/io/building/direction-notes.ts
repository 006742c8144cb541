// What the user is told when the graph's direction is not simply that of the file's rows.

export const BOTH_WAYS = 'the file has undirected edges, and each of those is read as two arcs';

export function ignoredDirection(edges: string): string {
  return `ignored direction: read ${edges} as undirected; pass --directed to keep it`;
}
