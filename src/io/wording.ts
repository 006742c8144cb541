/** What a terminal would obey, or use to reorder a line, rather than show. */
const UNSEEN = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a file as a message shows it: short, and with nothing in it that a terminal would obey. */
export function quote(text: string): string {
  return visible(JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text));
}

/** Spells control characters as JSON does, so it is safe on JSON text too. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}
