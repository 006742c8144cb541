import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { Tokenizer } from '../text/tokenizer.js';

export interface Token {
  /** `id`, `end`, a keyword in lower case, or the punctuation itself. */
  readonly kind: string;
  readonly text: string;
  readonly line: number;
}

const WORD = '[\\w.\\u0080-\\uffff]';
const USUAL = new RegExp(
  [
    /"[^"\\]*(?:\\[^]?[^"\\]*)*"?/.source,
    /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#)[^\n]*|-[->]|\n/.source,
    `-?${WORD}+(?:(?<=\\d[eE])[-+]\\d*)?`,
    /\S/.source,
  ].join('|'),
  'g',
);
/** Between < and > only the angle brackets count. */
const IN_HTML = /[<>\n]|[^<>\n]+/g;
/** Only a quote and a line end can be escaped. */
const ESCAPES = new Map([
  ['\\"', '"'],
  ['\\\n', ''],
]);
const KEYWORD = /^(strict|graph|digraph|subgraph|node|edge)$/i;
const BARE_ID = new RegExp(`^-?${WORD}`);

/** Calls `visit` with each token of a DOT file, and last with one for its end. Ids keep their spelling. */
export async function readDotTokens(input: TextInput, reading: Reading, visit: (token: Token) => void): Promise<void> {
  let html = { depth: 0, text: '', line: 0 };

  function readHtml(text: string): void {
    html.depth += Number(text === '<') - Number(text === '>');
    if (html.text.length > LIMITS.tokenLength) {
      reading.fail(html.line, 'a < opens here and is not closed within the limit');
    }
    if (html.depth > 0) html.text += text;
    else {
      tokenizer.pattern = USUAL;
      visit({ kind: 'id', text: html.text, line: html.line });
    }
  }

  const tokenizer = new Tokenizer(USUAL, reading, (text, line) => {
    if (html.depth > 0) readHtml(text);
    else if (text === '<') {
      html = { depth: 1, text: '', line };
      tokenizer.pattern = IN_HTML;
    } else if (text[0] === '"') visit({ kind: 'id', text: unquoted(text, reading, line), line });
    else if (KEYWORD.test(text)) visit({ kind: text.toLowerCase(), text, line });
    else if (!/^(#|\/[/*])/.test(text)) visit({ kind: BARE_ID.test(text) ? 'id' : text, text, line });
  });
  visit({ kind: 'end', text: '', line: await tokenizer.readAll(input) });
}

function unquoted(token: string, reading: Reading, line: number): string {
  const text = token.slice(1);
  if (!text.replace(/\\[^]/g, '').endsWith('"')) reading.fail(line, 'a quote opens here and is never closed');
  return text.slice(0, -1).replace(/\\[^]/g, (escape) => ESCAPES.get(escape) ?? escape);
}
