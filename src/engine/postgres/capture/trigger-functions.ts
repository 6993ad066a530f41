import { locks, notifyChannel, notifyWindowMs, nowMsSql } from './log-sql.js';
import { fixedSearchPath, type StoredFunction } from './stored-function.js';

const insert = 'INSERT INTO viewtide.log (relation, xid, sign, data)';
const entry = (sign: number, row: string): string =>
  `TG_RELID, pg_current_xact_id(), ${sign}, textin(record_out(${row}))`;

/**
 * Runs inside every write, so it reads no table: sequences take no part in transactions, and cause
 * no serialization failure. `record_out` runs no cast of the user's and needs no column name.
 */
export const captureFunction: StoredFunction = {
  name: 'capture',
  header: `() RETURNS trigger SECURITY DEFINER ${fixedSearchPath}
SET DateStyle = 'ISO' SET TimeZone = 'UTC' SET IntervalStyle = 'iso_8601'
SET extra_float_digits = 3 SET bytea_output = 'hex'`,
  body: `
#variable_conflict use_variable
BEGIN
  IF ${nowMsSql} >= pg_sequence_last_value('viewtide.quiet_until') THEN
    IF NOT viewtide.announce() THEN RETURN NULL; END IF;
  END IF;
  IF TG_LEVEL = 'STATEMENT' THEN
    IF TG_OP = 'INSERT' THEN
      ${insert} SELECT ${entry(1, 'n.*')} FROM new_rows n;
    ELSIF TG_OP = 'UPDATE' THEN
      ${insert} SELECT ${entry(-1, 'o.*')} FROM old_rows o
      UNION ALL SELECT ${entry(1, 'n.*')} FROM new_rows n;
    ELSIF TG_OP = 'DELETE' THEN
      ${insert} SELECT ${entry(-1, 'o.*')} FROM old_rows o;
    ELSE
      INSERT INTO viewtide.resets (relation) VALUES (TG_RELID);
    END IF;
  ELSIF TG_OP = 'INSERT' THEN
    ${insert} VALUES (${entry(1, 'NEW')});
  ELSIF TG_OP = 'UPDATE' THEN
    ${insert} VALUES (${entry(-1, 'OLD')}), (${entry(1, 'NEW')});
  ELSE
    ${insert} VALUES (${entry(-1, 'OLD')});
  END IF;
  RETURN NULL;
END
`,
};

/**
 * Wakes the servers, or gives false where their lease has run out. A writer that skips the log
 * holds the lapse lock until it ends, and records the lapse before its last look at the lease: so a
 * server that renews the lease and then finds no lapse has missed nothing.
 * A transaction that has notified cannot be prepared.
 */
export const announceFunction: StoredFunction = {
  name: 'announce',
  header: `() RETURNS boolean ${fixedSearchPath}`,
  body: `
DECLARE
  now_ms bigint := ${nowMsSql};
  lease bigint := pg_sequence_last_value('viewtide.lease');
BEGIN
  IF now_ms > lease AND pg_try_advisory_xact_lock_shared(${locks.lapse}) THEN
    lease := pg_sequence_last_value('viewtide.lease');
    IF now_ms > lease THEN
      IF pg_sequence_last_value('viewtide.lapse') <> lease THEN PERFORM setval('viewtide.lapse', lease); END IF;
      IF pg_sequence_last_value('viewtide.lease') = lease THEN RETURN false; END IF;
    END IF;
  END IF;
  PERFORM setval('viewtide.quiet_until', now_ms + ${notifyWindowMs});
  IF current_setting('max_prepared_transactions') = '0' THEN PERFORM pg_notify('${notifyChannel}', ''); END IF;
  RETURN true;
END
`,
};
