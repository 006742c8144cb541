/** Tells half of a symmetric matrix from a whole one whose arcs all happen to lie on one side of the diagonal. */
export class Halves {
  private row = -1;
  private usesAbove = false;
  private usesBelow = false;
  private writesZeros = false;
  private hasShortRows = false;
  private stopsAtDiagonal = true;

  seeRow(length: number, isShort: boolean): void {
    this.row++;
    this.hasShortRows ||= isShort;
    this.stopsAtDiagonal &&= length === this.row || length === this.row + 1;
  }

  /** For each cell of the latest row that is not blank. */
  seeCell(column: number, value: number): void {
    this.usesAbove ||= column > this.row;
    this.usesBelow ||= column < this.row;
    this.writesZeros ||= value === 0;
  }

  /** One side is blank, and that cannot mean "no edge": the other side writes its zeros, or the rows stop short. */
  get isOneLeftOut(): boolean {
    return this.usesAbove !== this.usesBelow && (this.writesZeros || (this.hasShortRows && this.stopsAtDiagonal));
  }
}
