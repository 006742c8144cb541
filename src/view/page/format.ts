const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

/** Times past this, early in 1973, are taken for dates. */
const FIRST_DATE = 1e8;
const LAST_DATE = 1e11;

const GROUPED = new Intl.NumberFormat('en');

export function formatNumber(value: number, decimals = 4): string {
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  const digits = Math.abs(value) >= 100 ? 1 : decimals;
  const text = Math.abs(value).toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** Without trailing zeros, for axes and legends. */
export function formatBriefly(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits))).replace(/^-/, '−');
}

export function counted(count: number, noun: string): string {
  return `${GROUPED.format(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The largest unit that fits into this many seconds. */
export function unitFor(seconds: number): readonly [unit: string, length: number] {
  return UNITS.find(([, length]) => seconds >= length) ?? ['s', 1];
}

export function formatDuration(seconds: number): string {
  const [unit, length] = unitFor(seconds);
  return `${formatBriefly(seconds / length)} ${unit}`;
}

export function formatTime(seconds: number): string {
  if (seconds < FIRST_DATE || seconds > LAST_DATE) return `t = ${Number(seconds.toFixed(2)).toLocaleString('en')} s`;
  return `${new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}
