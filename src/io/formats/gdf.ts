import type { GraphBuilder } from '../building/graph-builder.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { tidy } from '../table/cells.js';
import { filledWidth } from '../table/column-facts.js';
import type { TextInput } from '../text/text-input.js';
import { typed } from '../values/typed.js';
import { WeightReader } from '../values/weights.js';
import { counted, quote } from '../wording.js';

interface Column {
  readonly name: string;
  readonly type: string | undefined;
  readonly fallback: string;
}

export const GDF_SECTION = /^(node|edge)def>/i;

/** The format of GUESS and Gephi: a table of nodes and one of edges, each under a line that types its columns. */
export async function readGdf(input: TextInput, reading: Reading, builder: GraphBuilder): Promise<void> {
  const weights = new WeightReader(reading);
  // The format's default, for an edge without the column `directed`.
  builder.directed = false;
  let section: string | undefined;
  let columns: Column[] = [];

  await input.eachLine((text, line) => {
    if (text === '' || (text[0] === '#' && !section)) return;
    if (GDF_SECTION.test(text)) {
      section = text.slice(0, 4).toLowerCase();
      columns = text
        .replace(GDF_SECTION, '')
        .split(/,(?!\d+\))/, LIMITS.attributeNames)
        .map(columnIn);
      return;
    }
    if (!section) reading.fail(line, `GDF starts with "nodedef>", not ${quote(text)}`);
    const cells = fieldsOf(text);
    if (filledWidth(cells) > columns.length) {
      reading.fail(
        line,
        `the row has more than its ${counted(columns.length, 'column')}; put quotes around a value with a comma in it`,
      );
    }
    const values = columns.map(({ name, fallback }, at) => [name, cells[at] || fallback] as const);
    const idIn = (name: string, usual: number): string =>
      (values.find(([other]) => other.toLowerCase() === name) ?? values[usual])?.[1] ||
      reading.fail(line, `the ${section} has no ${name}`);

    if (section === 'edge') {
      const directed = values.find(([name]) => /^directed$/i.test(name))?.[1];
      builder.addDeclaredEdge(idIn('node1', 0), idIn('node2', 1), weights.among(values, line), line);
      return builder.markLastRow(directed ? /^true$/i.test(directed) : undefined);
    }
    const id = idIn('name', 0);
    builder.declareNode(id, line);
    values.forEach(([name, value], at) => {
      if (value !== '' && !/^name$/i.test(name)) builder.setAttribute(id, name, typed(value, columns[at].type));
    });
  });
}

function columnIn(definition: string): Column {
  const [declared, fallback = ''] = definition.trim().split(/\sdefault\s/i);
  const words = declared.trim().split(/\s+/);
  const type = words.length > 1 ? words.pop() : undefined;
  return { name: words.join(' ').replace(/^['"]|['"]$/g, ''), type, fallback: fieldsOf(fallback)[0] };
}

/** A value may be in quotes of either kind, even within one row. */
function fieldsOf(text: string): string[] {
  const fields =
    /\s*(?:'((?:[^'\\]|\\.|''|'(?!\s*(?:,|$))){0,5000})'|"((?:[^"\\]|\\.|""){0,5000})")\s*(?:,|$)|([^,]*)(?:,|$)/y;
  const cells: string[] = [];
  do {
    const [, single, double, bare] = fields.exec(text) ?? [];
    cells.push(tidy(single?.replace(/['\\]'/g, "'") ?? double?.replace(/["\\]"/g, '"') ?? bare));
  } while (fields.lastIndex < text.length);
  return cells;
}
