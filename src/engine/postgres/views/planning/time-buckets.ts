import type { Node } from 'libpg-query';
import { as, names, printExpression } from './syntax.js';

/** By unit: how far before and after the start of a bucket its times can lie. Clocks change within a day. */
const SPANS = new Map([
  ['second', ['0', '1 second']],
  ['minute', ['0', '1 minute']],
  ['hour', ['0', '1 hour']],
  ['day', ['1 day', '2 days']],
  ['week', ['1 day', '8 days']],
  ['month', ['1 day', '32 days']],
  ['quarter', ['1 day', '93 days']],
  ['year', ['1 day', '367 days']],
]);

/** A `date_trunc` call. No index can hold it where it depends on the time zone, but one on `time` can serve. */
export interface TimeBucket {
  readonly time: Node;
  /** Holds for each time in the buckets that `starts`, an array, lists. */
  covers(starts: string): string;
}

export function asTimeBucket(node: Node): TimeBucket | undefined {
  const call = as('FuncCall', node);
  if (names(call?.funcname).join('.') !== 'date_trunc') return undefined;
  const [unit, time] = call!.args!;
  const span = SPANS.get(as('A_Const', as('TypeCast', unit)?.arg)?.sval?.sval?.toLowerCase() ?? '');
  if (!span || !time) return undefined;
  const bound = (starts: string, edge: string): string =>
    `(SELECT ${edge} FROM unnest(${starts}) bucket(start))`;
  return {
    time,
    covers: (starts) =>
      `${printExpression(time)} >= ${bound(starts, `min(bucket.start) - '${span[0]}'::interval`)}
        AND ${printExpression(time)} <= ${bound(starts, `max(bucket.start) + '${span[1]}'::interval`)}`,
  };
}
