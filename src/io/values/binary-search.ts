/** The index from which on `test` holds, or the length if it never does. */
export function firstWhere<Item>(items: ArrayLike<Item>, test: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
