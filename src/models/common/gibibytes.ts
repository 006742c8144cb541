export const GIB = 2 ** 30;

/** For an error message. */
export function showBytes(bytes: number): string {
  return `${(bytes / GIB).toFixed(1)} GiB`;
}
