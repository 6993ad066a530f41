import { call } from '../http/support.js';

/** Each series by its name and labels, without the common prefix. */
export async function scrape(url: string): Promise<Record<string, number>> {
  const { body } = await call(new URL('/metrics', url));
  return Object.fromEntries(
    [...body.matchAll(/^viewtide_(.+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
  );
}
