import { extensionOf } from '../detection/format-names.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Sample, TextInput } from '../text/text-input.js';
import { wholeNumber } from '../values/numbers.js';
import { counted, quote } from '../wording.js';

/** Whole numbers that are no table: one stands alone on the first line, or all stand in one line and count it. */
export function isUaiEvidence({ text }: Sample, reading: Reading): boolean {
  if (extensionOf(reading.fileName) === 'evid' || reading.settings.format === 'uai') return true;
  const lines = text.split('\n').filter((line) => !/^\s*(#|$)/.test(line));
  if (lines.length === 0 || reading.settings.format || lines.some((line) => /[^\d\s]/.test(line))) return false;
  const [first, ...others] = lines.map((line) => line.trim().split(/\s+/));
  if (others.length > 0 && [first, ...others].every((words) => words.length === 1)) {
    reading.fail(
      1,
      'each line has a value and no id; put the ids in front, or name the file .evid if it is UAI evidence',
    );
  }
  return first.length === 1 || (others.length === 0 && first.length > 2 && pairsStartAt(first.map(Number)) > 0);
}

/** After the number of observed variables, which in the older layout follows the number of samples. Else 0. */
function pairsStartAt(numbers: readonly number[]): number {
  if (numbers.length === 1 + 2 * numbers[0]) return 1;
  return numbers[0] === 1 && numbers.length === 2 + 2 * numbers[1] ? 2 : 0;
}

/** The evidence of the UAI competitions: a count, and then each variable with its state. */
export async function readUaiEvidence(
  input: TextInput,
  reading: Reading,
  visit: (variable: string, state: number, line: number) => void,
): Promise<void> {
  const numbers: number[] = [];
  const lines: number[] = [];
  const lastLine = await input.eachLine((text, line) => {
    for (const [word] of text.replace(/#.*/, '').matchAll(/\S+/g)) {
      if (Number.isNaN(wholeNumber(word))) reading.fail(line, `UAI evidence holds whole numbers, not ${quote(word)}`);
      if (lines.push(line) > 2 * LIMITS.variables + 2) {
        reading.fail(line, `there is evidence for more than the limit of ${counted(LIMITS.variables, 'variable')}`);
      }
      numbers.push(Number(word));
    }
  });
  const start = pairsStartAt(numbers);
  if (start === 0 && numbers.length > 0) {
    let [end, samples] = [1, 0];
    for (; end < numbers.length; samples++) end += 1 + 2 * numbers[end];
    if (end === numbers.length && samples === numbers[0]) {
      reading.fail(lines[0], `the UAI evidence holds ${samples} samples; keep one, and change the first number to 1`);
    }
    const found = counted(numbers.length - 1, 'number');
    reading.fail(
      lastLine,
      `UAI evidence for ${counted(numbers[0], 'variable')} has a state after each, but ${found} follow the count`,
    );
  }
  for (let at = start; at < numbers.length; at += 2) visit(String(numbers[at]), numbers[at + 1], lines[at]);
}
