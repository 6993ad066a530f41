import { changesFunction } from './changes-function.js';
import { isAccountedForFunction, membersOfFunction, recordMembersFunction } from './member-functions.js';
import type { StoredFunction } from './stored-function.js';
import { announceFunction, captureFunction } from './trigger-functions.js';

const firstFormat = [
  `CREATE TABLE viewtide.state (
  format integer PRIMARY KEY,
  secret text NOT NULL DEFAULT gen_random_uuid()::text || gen_random_uuid()::text,
  home text,
  mended_lapse bigint NOT NULL DEFAULT 1
)`,
  `INSERT INTO viewtide.state (format) VALUES (1)`,
  // Dead rows are as many as live ones here, so vacuum by count and not by share.
  `CREATE TABLE viewtide.log (xid xid8 NOT NULL, relation oid NOT NULL, sign smallint NOT NULL, data text NOT NULL)
WITH (autovacuum_vacuum_scale_factor = 0.05, autovacuum_vacuum_threshold = 10000)`,
  `CREATE INDEX log_stretch ON viewtide.log (relation, xid)`,
  // Relation 0 stands for all of them.
  `CREATE TABLE viewtide.resets (xid xid8 NOT NULL DEFAULT pg_current_xact_id(), relation oid NOT NULL)`,
  `CREATE INDEX resets_stretch ON viewtide.resets (xid)`,
  // A publication FOR ALL TABLES forbids deleting from a table that has no replica identity.
  `ALTER TABLE viewtide.log REPLICA IDENTITY FULL`,
  `ALTER TABLE viewtide.resets REPLICA IDENTITY FULL`,
  `CREATE TABLE viewtide.marks (taken_at timestamptz PRIMARY KEY, mark pg_snapshot NOT NULL)`,
  `CREATE TABLE viewtide.horizons (relation oid PRIMARY KEY, newest xid8 NOT NULL, mark pg_snapshot NOT NULL)`,
  `CREATE TABLE viewtide.members (relation oid PRIMARY KEY, signatures text[] NOT NULL)`,
  `CREATE SEQUENCE viewtide.lease`,
  `CREATE SEQUENCE viewtide.lapse`,
  `CREATE SEQUENCE viewtide.quiet_until`,
  `SELECT setval('viewtide.lease', 2), setval('viewtide.lapse', 1), setval('viewtide.quiet_until', 1)`,
];

/** Entry n takes format n to format n + 1, where 0 is an empty schema. A released entry never changes. */
export const migrations: readonly (readonly string[])[] = [firstFormat];

export const formatVersion = migrations.length;

export const storedTables = ['state', 'log', 'resets', 'marks', 'horizons', 'members'];
export const storedSequences = ['lease', 'lapse', 'quiet_until'];

/** They hold no data, so `push` replaces any whose source differs. */
export const storedFunctions: readonly StoredFunction[] = [
  announceFunction,
  captureFunction,
  membersOfFunction,
  isAccountedForFunction,
  recordMembersFunction,
  changesFunction,
];

/**
 * Undoes what default privileges granted. Functions keep EXECUTE, which whoever adds a partition
 * needs for its copy of the trigger; without USAGE on the schema nobody can name them.
 */
export const revokeGrantsSql = `DO $$
DECLARE
  given record;
BEGIN
  FOR given IN
    SELECT 'SCHEMA viewtide' AS object, a.grantee FROM pg_namespace n, aclexplode(n.nspacl) a
    WHERE n.nspname = 'viewtide' AND a.grantee <> n.nspowner
    UNION
    SELECT 'TABLE viewtide.' || quote_ident(c.relname), a.grantee FROM pg_class c, aclexplode(c.relacl) a
    WHERE c.relnamespace = 'viewtide'::regnamespace AND a.grantee <> c.relowner
  LOOP
    EXECUTE format('REVOKE ALL ON %s FROM %s', given.object,
      CASE given.grantee WHEN 0 THEN 'PUBLIC' ELSE given.grantee::regrole::text END);
  END LOOP;
  GRANT EXECUTE ON FUNCTION viewtide.capture() TO PUBLIC;
END $$`;
