import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { SetupError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { committedEpoch } from '../epochs.js';
import { OWN_SCHEMA } from '../relation.js';

const TURNS = `${OWN_SCHEMA}.push_turns`;
const LEASE_MS = 30_000;
const RENEWAL_MS = 5000;
const RETRY_MS = 250;

/**
 * Runs `work` while no other push does. RisingWave has no locks, but a table can keep the first row of a
 * key: whoever stores the next turn holds the lease. `work` calls `requireLease` before each change.
 */
export async function exclusively<T>(
  database: Queryable,
  onWaiting: () => void,
  work: (requireLease: () => void) => Promise<T>,
): Promise<T> {
  const holder = randomUUID();
  let turn = 0;

  async function takeNextTurn(lastsMs: number): Promise<boolean> {
    const next = String(turn + 1);
    const expiresMs = lastsMs && (await committedEpoch(database)) + lastsMs;
    await database.query(`INSERT INTO ${TURNS} VALUES ($1::bigint, $2::varchar, $3::bigint)`, [
      next,
      holder,
      String(expiresMs),
    ]);
    const { rows } = await database.query(`SELECT turn, holder FROM ${TURNS} ORDER BY turn DESC LIMIT 1`);
    const isMine = rows[0]?.[0] === next && rows[0][1] === holder;
    if (isMine) turn++;
    return isMine;
  }

  for (let attempt = 0; ; attempt++) {
    const { rows } = await database.query(`SELECT turn, expires_ms FROM ${TURNS} ORDER BY turn DESC LIMIT 1`);
    turn = Number(rows[0]?.[0] ?? 0);
    const isFree = Number(rows[0]?.[1] ?? 0) < (await committedEpoch(database));
    if (isFree && (await takeNextTurn(LEASE_MS))) break;
    if (attempt % (RENEWAL_MS / RETRY_MS) === 0) onWaiting();
    await sleep(RETRY_MS);
  }
  await database.query(`DELETE FROM ${TURNS} WHERE turn < $1::bigint`, [String(turn)]);

  let isHeld = Promise.resolve(true);
  let isLost = false;
  const renew = async (held: boolean): Promise<boolean> => {
    isLost = !held || !(await takeNextTurn(LEASE_MS).catch(() => false));
    return !isLost;
  };
  const timer = setInterval(() => (isHeld = isHeld.then(renew)), RENEWAL_MS);
  try {
    return await work(() => {
      if (isLost) throw new SetupError('This push lost touch with the database for too long. Run it again.');
    });
  } finally {
    clearInterval(timer);
    // One that cannot be given back runs out.
    if (await isHeld) await takeNextTurn(0).catch(() => {});
  }
}
