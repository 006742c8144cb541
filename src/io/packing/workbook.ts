import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Chunks } from '../text/chunks.js';
import { decode } from '../text/decode.js';
import { xmlParser, type Element, type XmlVisitor } from '../text/xml.js';
import { counted, quote } from '../wording.js';
import type { Member } from './members.js';
import { SheetVisitor, type Book } from './sheet.js';

/** The numbers that Excel gives to its own formats of dates and of times of day. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8])$/;

/** The sheets of an .xlsx file that are in sight and hold something. Each reads as CSV, with a line for each row. */
export async function sheetsOf(parts: readonly Member[], reading: Reading): Promise<Member[]> {
  const partNamed = (name: string): Member | undefined => parts.find((part) => part.name === name);

  /** Pauses after each piece of the part. */
  async function* parse(name: string, root: string, visitor: XmlVisitor): AsyncGenerator<void> {
    const part = partNamed(name);
    if (!part) return;
    const parser = xmlParser(reading, root, visitor);
    for await (const { text } of decode(part.open(), reading, 'utf-8')) yield parser.write(text);
    parser.end();
  }
  async function visit(name: string, root: string, close: (element: Element) => void): Promise<void> {
    let size = 0;
    const open = (element: Element): boolean => {
      if (element.name === 't') element.text = '';
      if (++size > LIMITS.workbookElements) refuseSize(counted(LIMITS.workbookElements, 'element'));
      // A phonetic reading is no part of the text above it.
      return element.name !== 'rPh';
    };
    for await (const _ of parse(name, root, { open, close })) void _;
  }
  const refuseSize = (limit: string): never =>
    reading.fail(undefined, `the workbook's text is past the limit of ${limit}; save the sheet as CSV`);

  const book: Book = { texts: [], dateStyles: [], countsFrom1904: false };
  const paths = new Map<string | undefined, string>();
  await visit('xl/_rels/workbook.xml.rels', 'Relationships', ({ attributes: { Id, Target = '', Type = '' } }) => {
    const kind = Type.slice(Type.lastIndexOf('/') + 1);
    if (paths.size > LIMITS.members) refuseSize(counted(LIMITS.members, 'sheet'));
    paths.set(kind === 'worksheet' ? Id : kind, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`);
  });

  const sheets = new Map<string, string>();
  await visit('xl/workbook.xml', 'workbook', ({ name, attributes }) => {
    if (name === 'workbookPr') book.countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
    if (name !== 'sheet') return;
    const path = paths.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
    const isShown = (attributes.state ?? 'visible') === 'visible' || attributes.name === reading.memberToFind;
    if (path === undefined || !isShown) return;
    if (!partNamed(path)) reading.fail(undefined, `the sheet ${quote(attributes.name ?? '')} is missing`);
    sheets.set(path, attributes.name ?? path);
  });

  const ownDateFormats = new Set<string>();
  await visit(
    paths.get('styles') ?? '',
    'styleSheet',
    ({ name, parent, attributes: { numFmtId = '', formatCode } }) => {
      if (name === 'numFmt' && showsDate(formatCode ?? '')) ownDateFormats.add(numFmtId);
      if (name !== 'xf' || parent?.name !== 'cellXfs') return;
      book.dateStyles.push(DATE_FORMATS.test(numFmtId) || ownDateFormats.has(numFmtId));
    },
  );

  let [text, characters] = ['', 0];
  await visit(paths.get('sharedStrings') ?? '', 'sst', (element) => {
    text += element.text ?? '';
    characters += element.text?.length ?? 0;
    if (characters > LIMITS.workbookCharacters) refuseSize(counted(LIMITS.workbookCharacters, 'character'));
    if (element.name !== 'si') return;
    book.texts.push(text);
    text = '';
  });

  async function* csvOf(path: string): Chunks {
    const sheet = new SheetVisitor(book, reading);
    for await (const _ of parse(path, 'worksheet', sheet)) {
      void _;
      for (const lines of sheet.takeLines()) yield new TextEncoder().encode(lines);
    }
  }
  const members: Member[] = [];
  for (const [path, name] of sheets) {
    const probe = csvOf(path);
    if (!(await probe.next()).done) members.push({ name, open: () => csvOf(path) });
    await probe.return();
  }
  return members;
}

/** Letters in quotes, in brackets or after a backslash are only shown. `[h]` counts hours, and is no date. */
function showsDate(format: string): boolean {
  return !/\[[hms]+\]/i.test(format) && /[dmyh]/i.test(format.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ''));
}
