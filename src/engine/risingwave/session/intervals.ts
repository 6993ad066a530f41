const AMOUNTS = /(-?[\d.]+) ?([a-z]+?)s?(?![a-z])/gi;
const ISO_DATE_UNITS: Readonly<Record<string, string>> = { Y: 'year', M: 'mon', W: 'week', D: 'day' };
const ISO_TIME_UNITS: Readonly<Record<string, string>> = { H: 'hour', M: 'min', S: 'sec' };

const WORTH: Readonly<Record<string, readonly [field: 'months' | 'days' | 'micros', count: number]>> = {
  year: ['months', 12],
  mon: ['months', 1],
  month: ['months', 1],
  week: ['days', 7],
  day: ['days', 1],
  hour: ['micros', 3_600_000_000],
  min: ['micros', 60_000_000],
  minute: ['micros', 60_000_000],
  sec: ['micros', 1_000_000],
  second: ['micros', 1_000_000],
  millisecond: ['micros', 1000],
  microsecond: ['micros', 1],
};

/**
 * RisingWave reads ISO 8601 only with all six parts and no sign, knows no weeks, and takes a fraction
 * only on a clock. A fraction of a day or month is left for it to refuse.
 */
export function toIntervalText(text: string): string {
  if (text.includes(':') || text.endsWith('infinity')) return text;
  const calendar = { months: 0, days: 0 };
  let micros = 0n;
  for (const [, amount, unit] of inWords(text).matchAll(AMOUNTS)) {
    const [field, count] = WORTH[unit!.toLowerCase()]!;
    if (field !== 'micros') calendar[field] += Number(amount) * count;
    else {
      const whole = Math.trunc(Number(amount));
      micros += BigInt(whole) * BigInt(count) + BigInt(Math.round((Number(amount) - whole) * count));
    }
  }
  return `${calendar.months} month ${calendar.days} day ${micros < 0 ? '-' : ''}${clockOf(micros < 0 ? -micros : micros)}`;
}

function inWords(text: string): string {
  if (!text.startsWith('P')) return text;
  const [date = '', time = ''] = text.slice(1).split('T');
  return (
    date.replace(/[A-Z]/g, (unit) => ` ${ISO_DATE_UNITS[unit]} `) +
    time.replace(/[A-Z]/g, (unit) => ` ${ISO_TIME_UNITS[unit]} `)
  );
}

function clockOf(micros: bigint): string {
  const seconds = micros / 1_000_000n;
  const pad = (count: bigint, width = 2): string => String(count).padStart(width, '0');
  return `${pad(seconds / 3600n)}:${pad((seconds / 60n) % 60n)}:${pad(seconds % 60n)}.${pad(micros % 1_000_000n, 6)}`;
}
