import type { Reading } from '../reading.js';
import type { TextInput } from './text-input.js';
import { Tokenizer } from './tokenizer.js';

/** Asks for the next token by yielding what it should be, and is given it. */
export type Parse<Result> = Generator<string, Result, string>;

/** Where `parseTokens` keeps the line of the present token, for the parser's messages. */
export interface Place {
  line: number;
}

/** Gives the tokens to one statement after another, until the file ends between two. */
export async function parseTokens(
  input: TextInput,
  reading: Reading,
  { tokens, comment }: { tokens: RegExp; comment: RegExp },
  place: Place,
  statement: (firstToken: string) => Parse<void>,
): Promise<void> {
  let steps: Parse<void> | undefined;
  let wanted = '';
  const lastLine = await new Tokenizer(tokens, reading, (token, line) => {
    if (comment.test(token)) return;
    place.line = line;
    if (steps === undefined) (steps = statement(token)).next();
    const step = steps.next(token);
    if (step.done) steps = undefined;
    else wanted = step.value;
  }).readAll(input);
  if (steps !== undefined) reading.fail(lastLine, `the file ends where ${wanted} should be`);
}
