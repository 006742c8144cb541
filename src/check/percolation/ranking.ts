import type { Random } from '../../models/common/random.js';

/** Finds the two largest of the clusters that it is offered. Chance decides between equals. */
export class Ranking {
  winner = -1;
  largest = 0;
  second = 0;
  private equals = 0;

  constructor(private readonly random: Random) {}

  offer(cluster: number, size: number): void {
    if (size < this.largest) {
      this.second = Math.max(this.second, size);
      return;
    }
    this.equals = size > this.largest ? 1 : this.equals + 1;
    this.second = this.largest;
    this.largest = size;
    if (this.equals === 1 || this.random.next() * this.equals < 1) this.winner = cluster;
  }
}
