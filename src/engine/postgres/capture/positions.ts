import type { Position } from '../../changes.js';

/** A `pg_snapshot`: it sees every transaction below `xmax` that is not `inProgress`. */
interface Visibility {
  readonly xmax: bigint;
  readonly inProgress: ReadonlySet<string>;
}

function parse(position: Position): Visibility {
  const [, xmax, inProgress] = position.split(':');
  return { xmax: BigInt(xmax!), inProgress: new Set(inProgress ? inProgress.split(',') : []) };
}

/** Would PostgreSQL take this text as a snapshot? */
export function isPosition(text: string): boolean {
  if (!/^[1-9]\d{0,18}:[1-9]\d{0,18}:[\d,]*$/.test(text)) return false;
  const [xmin, xmax, list] = text.split(':') as [string, string, string];
  let previous = BigInt(xmin);
  for (const xid of list ? list.split(',') : []) {
    if (BigInt(xid) < previous || BigInt(xid) >= BigInt(xmax)) return false;
    previous = BigInt(xid);
  }
  return previous <= BigInt(xmax);
}

export function seenBy(position: Position): (stamp: string) => boolean {
  const { xmax, inProgress } = parse(position);
  return (stamp) => BigInt(stamp) < xmax && !inProgress.has(stamp);
}

export function covers(later: Position, earlier: Position): boolean {
  if (later === earlier) return true;
  const { xmax, inProgress } = parse(later);
  return xmax >= parse(earlier).xmax && ![...inProgress].some(seenBy(earlier));
}

/** Roughly how many transactions wrote between two positions, in the whole cluster. */
export function transactionsBetween(earlier: Position, later: Position): number {
  return earlier === later ? 0 : Number(parse(later).xmax - parse(earlier).xmax);
}
