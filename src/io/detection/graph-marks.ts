// The formats that announce themselves in their first lines.
import { GDF_SECTION } from '../formats/gdf.js';
import { isEventType } from '../formats/json-values.js';
import { MATRIX_MARKET_BANNER } from '../formats/matrix-market.js';
import type { Reading } from '../reading.js';
import { SAMPLE_LENGTH } from '../text/text-input.js';
import type { Format } from '../types.js';
import { quote } from '../wording.js';
import { withoutCComments, xmlRootOf } from './network-marks.js';

const XML_ROOTS = new Map<string, Format>([
  ['graphml', 'graphml'],
  ['gexf', 'gexf'],
  ['graph', 'xgmml'],
]);

/** Their lines would pass for edges, or be refused for the wrong cause. */
const UNREAD: readonly (readonly [mark: RegExp, name: string])[] = [
  [/^>>(di)?(graph|sparse)6<</, 'graph6'],
  [/^LEDA\.GRAPH$/, "LEDA's format"],
  [/^\*(node data|node properties|tie data)$/i, "NetDraw's VNA"],
  [/^(graph|flowchart) (TD|TB|BT|LR|RL);?$/, 'Mermaid'],
  [/^\(tlp "/, "Tulip's format"],
  [/^\[ ?\((\(|'|\d+,).*\)\]$/, 'a list as Python prints it'],
];

/** `content` is the lines of `text` that are neither blank nor comments. */
export function markedFormat(
  text: string,
  content: string[],
  named: Format | undefined,
  reading: Reading,
): Format | undefined {
  const first = content[0] ?? '';
  const opening = content.slice(0, 50).join('\n').slice(0, 5000);
  if (MATRIX_MARKET_BANNER.test(text)) return 'mtx';
  if (/^<(\?xml|!|([\w-]+:)?(graphml|gexf|html)\b|graph\s)/i.test(first)) return xmlDialect(text, named, reading);
  const json = jsonDialect(content, opening, named);
  if (json) return json;

  // DIMACS and some writers of UAI start a comment with a c.
  const statement = content.find((line) => !/^c(\s|$)/.test(line)) ?? '';
  if (/^(markov|bayes)(\s+\d+\s+\d.*\s\d+\s.*)?$/i.test(statement.slice(0, 1000))) return 'uai';
  if (/^p\s+[a-z]+\s+\d+\s+\d+$/.test(statement) && !content.some((line) => /^[^acdenpvx\d]/.test(line))) {
    return 'dimacs';
  }
  if (content.slice(0, 100).some((line) => /^\*vertices\s+\d/i.test(line)) || /^\*(network|vertices)\b/i.test(first)) {
    return 'pajek';
  }
  if (/^(\w+\s+("[^"]*"|[^\s"[]+)\s+){0,5}graph\s*\[/i.test(opening)) return 'gml';
  if (/^\s*(strict\s+)?(di)?graph(\s*"[^"]*"|\s+[^\s{"]+)?\s*\{/i.test(withoutCComments(text))) return 'dot';
  if (GDF_SECTION.test(first)) return 'gdf';
  if (/^dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\s*=)/i.test(opening)) return 'dl';
  const unread = UNREAD.find(([mark]) => mark.test(first));
  if (unread) {
    reading.fail(1, `this is ${unread[1]}, which cannot be read; save the graph as an edge list or as GraphML`);
  }
  // Damaged JSON, which its reader can name. "{a} {b}" is an edge between two ids in braces.
  return first[0] === '{' && named === undefined && !/\}[\s,;]+\S/.test(first) ? 'ndjson' : undefined;
}

function jsonDialect(content: readonly string[], opening: string, named: Format | undefined): Format | undefined {
  const first = content[0] ?? '';
  if (/^\{\s*"type"\s*:\s*"(node|relationship)"/.test(first) && /"(labels|start|properties)"\s*:/.test(first)) {
    return 'neo4j';
  }
  if (/^\{\s*("|\}|$)/.test(first)) {
    return named === 'ndjson' || (isOneOfMany(first) && !isDictOfParts(content)) ? 'ndjson' : 'json';
  }
  if (/^\[\s*\{\s*"(CXVersion|numberVerification|metaData)"/.test(opening)) return 'cx';
  if (/^\[\s*([{\]]|\[|$)/.test(first)) return named === 'cx' ? named : 'json';
  return undefined;
}

/** Whether a first line is one record of many, rather than the start or the whole of a graph. */
function isOneOfMany(line: string): boolean {
  if (isEventType(/^\{\s*"type"\s*:\s*"(\w+)"/.exec(line)?.[1])) return true;
  return (
    line.length < SAMPLE_LENGTH &&
    !/[,:[{]$/.test(line) &&
    !/"(nodes|links|edges|elements|graph|attributes|options)"\s*:\s*[[{]/.test(line)
  );
}

/** One object in which each key is a node, a row or a column. A lone edge may also start with a tuple or a node. */
function isDictOfParts([first, second]: readonly string[]): boolean {
  const isEdge = /^\{\s*"(source|from|src)"\s*:\s*(\[[^,\]]*,[^,\]]*\]|\{\s*"[^\d])|"type"\s*:\s*"(add|remove|set|obs)/;
  return second === undefined && /^\{\s*"[^"]*"\s*:\s*[[{]/.test(first) && !isEdge.test(first);
}

function xmlDialect(text: string, named: Format | undefined, reading: Reading): Format {
  const root = xmlRootOf(text);
  if (root === undefined) return named === 'gexf' || named === 'xgmml' ? named : 'graphml';
  if (root.toLowerCase() === 'html') reading.fail(1, 'this is a web page, not a graph; download the raw file');
  return (
    XML_ROOTS.get(root) ??
    reading.fail(1, `this XML has the root element ${quote(root)}, so it is neither GraphML nor GEXF`)
  );
}
