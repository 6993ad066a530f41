// A table's members are itself, its partitions and its heirs. Rows come and go with a member, and
// no trigger fires: so `viewtide.members` records those that the log has accounted for.
import { captureTriggersSql, isCapturedSql, triggerStampSql } from './catalog-sql.js';
import { locks } from './log-sql.js';
import { fixedSearchPath, type StoredFunction } from './stored-function.js';

/** A signature changes with TRUNCATE (a new file), with re-attaching, and where logged fields move. */
export const membersOfFunction: StoredFunction = {
  name: 'members_of',
  header: `(root oid) RETURNS TABLE (member oid, link xid, signature text, captured boolean) STABLE ${fixedSearchPath}`,
  body: `
BEGIN
  RETURN QUERY
  WITH RECURSIVE tree (id, joined) AS (
    SELECT root, NULL::xid
    UNION ALL
    SELECT i.inhrelid, i.xmin FROM tree JOIN pg_inherits i ON i.inhparent = tree.id AND NOT i.inhdetachpending
  )
  SELECT c.oid, tree.joined,
    concat_ws(':', c.oid, tree.joined, c.relfilenode, ${triggerStampSql('c.oid')},
      (SELECT count(*) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND attisdropped)),
    ${isCapturedSql('c')}
  FROM tree CROSS JOIN LATERAL (SELECT * FROM pg_class WHERE oid = tree.id OFFSET 0) c
  WHERE c.relpersistence <> 't';
END
`,
};

/** True where no recorded member has left or changed, and each new one got all its rows after it joined. */
export const isAccountedForFunction: StoredFunction = {
  name: 'is_accounted_for',
  header: `(root oid) RETURNS boolean STABLE ${fixedSearchPath} SET lock_timeout = '200ms'`,
  body: `
DECLARE
  known text[] := (SELECT signatures FROM viewtide.members WHERE relation = root);
  newcomer record;
  logged bigint;
  logged_earlier boolean;
  stored bigint;
BEGIN
  IF known IS NULL OR EXISTS (SELECT unnest(known) EXCEPT SELECT signature FROM viewtide.members_of(root)) THEN
    RETURN false;
  END IF;
  FOR newcomer IN SELECT * FROM viewtide.members_of(root) WHERE signature NOT IN (SELECT unnest(known)) LOOP
    SELECT coalesce(sum(sign), 0), bool_or(age(xid::xid) > age(newcomer.link)) INTO logged, logged_earlier
    FROM (SELECT * FROM viewtide.log WHERE relation = newcomer.member LIMIT 1000000) l;
    IF NOT newcomer.captured OR logged < 0 OR logged_earlier THEN RETURN false; END IF;
    EXECUTE format('SELECT count(*) FROM (SELECT FROM ONLY %s LIMIT $1) r', newcomer.member::regclass)
    INTO stored USING logged + 1;
    IF stored <> logged THEN RETURN false; END IF;
  END LOOP;
  RETURN true;
EXCEPTION WHEN lock_not_available OR insufficient_privilege OR undefined_table OR syntax_error THEN
  RETURN false;
END
`,
};

/** Records each table's members as they are now, with a reset where the log cannot explain them. */
export const recordMembersFunction: StoredFunction = {
  name: 'record_members',
  header: `() RETURNS void ${fixedSearchPath} SET jit = off`,
  body: `
BEGIN
  IF NOT pg_try_advisory_xact_lock(${locks.members}) THEN RETURN; END IF;
  WITH present AS MATERIALIZED (
    SELECT c.oid AS relation, m.signatures AS known,
      ARRAY(SELECT signature FROM viewtide.members_of(c.oid) ORDER BY signature COLLATE "C") AS signatures
    FROM pg_class c LEFT JOIN viewtide.members m ON m.relation = c.oid
    WHERE m.relation IS NOT NULL OR (
      (c.relkind = 'p' OR c.relkind = 'r' AND c.relhassubclass) AND NOT c.relispartition
      AND EXISTS (SELECT FROM ${captureTriggersSql('c.oid')}))
  ), changed AS MATERIALIZED (
    SELECT * FROM present WHERE known IS DISTINCT FROM signatures
  ), reset AS (
    INSERT INTO viewtide.resets (relation) SELECT relation FROM changed WHERE NOT viewtide.is_accounted_for(relation)
  )
  INSERT INTO viewtide.members SELECT relation, signatures FROM changed
  ON CONFLICT (relation) DO UPDATE SET signatures = excluded.signatures;
END
`,
};
