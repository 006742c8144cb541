import type { Column } from '../../../graph/column.js';
import type { TypedArray } from '../../../graph/typed-arrays.js';

/** A column whose values lie in the module's memory for a while. Everyone goes on using it as before. */
export class Loan<Values extends TypedArray> {
  private readonly home: Values;

  constructor(
    private readonly column: Column<Values>,
    private readonly away: Values,
  ) {
    this.home = column.values;
    away.set(this.home);
    column.replace(away);
  }

  /** False once the graph has grown or been repacked, which gives the column a new array. */
  get stands(): boolean {
    return this.column.values === this.away;
  }

  end(): void {
    if (!this.stands) return;
    this.home.set(this.away);
    this.column.replace(this.home);
  }
}
