import { show } from '../../graph/checks.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { NumberReader } from './numbers.js';

/** To spread into an event or a contact, which has no key `weight` unless it has a weight. */
export function weighing(weight: number | undefined): { weight?: number } {
  return weight === undefined ? {} : { weight };
}

/** Turns what a file gives as a weight into a number, as strictly as the `weighted` option asks. */
export class WeightReader {
  /** The names of the edge attributes that may hold the weight, best first and in lower case. */
  readonly names: readonly string[];

  constructor(
    private readonly reading: Reading,
    private readonly numbers = new NumberReader(reading),
  ) {
    const chosen = reading.settings.columns?.named.get('weight');
    this.names = chosen === undefined ? ['weight', 'value'] : [chosen.toLowerCase()];
  }

  /** Undefined when the edge has no weight to speak of. */
  read(value: unknown, line: number): number | undefined {
    const { weighted } = this.reading.settings;
    if (weighted === false || value === undefined) return undefined;
    const cell = typeof value === 'string' ? value.trim() : value;
    if (cell === '' || cell === null) {
      if (weighted) this.reading.tally('gave weight 1 to # with an empty weight', 'row', line);
      return undefined;
    }
    const weight = typeof cell === 'string' ? this.numbers.read(cell, line, weighted === true) : cell;
    if (typeof weight === 'number' && Math.abs(weight) <= LIMITS.weight) return weight;
    if (weighted && Number.isFinite(weight)) {
      this.reading.fail(line, `the weight ${weight} is past the limit of ±${LIMITS.weight}`);
    }
    if (weighted) {
      this.reading.fail(
        line,
        `the weight ${typeof cell === 'string' ? quote(cell) : show(cell)} is not a finite number`,
      );
    }
    this.reading.tally('gave weight 1 to # whose weight is not a usable number', 'row', line);
    return undefined;
  }

  /** The weight among an edge's attributes. */
  among(attributes: Iterable<readonly [string, unknown]>, line: number): number | undefined {
    let best = this.names.length;
    let found: unknown;
    for (const [name, value] of attributes) {
      const rank = this.names.indexOf(name.toLowerCase());
      if (rank >= 0 && rank < best) [best, found] = [rank, value];
    }
    return this.read(found, line);
  }
}
