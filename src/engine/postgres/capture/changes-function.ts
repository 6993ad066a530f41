import { columnStampSql, hasVirtualColumnSql, isCapturedSql, triggerStampSql } from './catalog-sql.js';
import { logRowsSql } from './log-sql.js';
import { fixedSearchPath, type StoredFunction } from './stored-function.js';

const stretch = { low: 'low', high: 'high', finished: 'finished' };

const columnsOf = (table: string): string =>
  `pg_attribute a WHERE a.attrelid = ${table} AND a.attnum > 0 AND NOT a.attisdropped`;

/** For each of the root's columns, its place in a member's rows. */
const fieldOrder = `ARRAY(
  SELECT array_position(ARRAY(SELECT a.attname FROM ${columnsOf('m')} ORDER BY a.attnum), own.attname) - 1
  FROM (SELECT a.attname, a.attnum FROM ${columnsOf('root')}) own ORDER BY own.attnum)`;

/**
 * What happened to `tables` between `since` and the caller's snapshot. A table that changed (each
 * one, with `report_all`) gives a `TableReport` as JSON, with a null `stamp`; then come its log
 * rows, if it is in `with_rows` and they fit what is left of the bounds.
 *
 * It is stored so that its plans outlive a pooler's transactions, and pinned to index scans because
 * the log's statistics say nothing of its newest rows. Being STABLE, it sees one snapshot.
 */
export const changesFunction: StoredFunction = {
  name: 'changes',
  header: `(since pg_snapshot, tables oid[], with_rows oid[], report_all boolean, max_rows bigint, max_bytes bigint)
RETURNS TABLE (source oid, stamp xid8, weight smallint, body text) STABLE ${fixedSearchPath}
SET enable_seqscan = off SET enable_bitmapscan = off SET jit = off SET plan_cache_mode = force_generic_plan`,
  body: `
DECLARE
  present pg_snapshot := pg_current_snapshot();
  low xid8 := pg_snapshot_xmax(since);
  high xid8 := pg_snapshot_xmax(present);
  finished xid8[];
  lapsed boolean;
  broken oid[];
  trees oid[];
  root oid;
  members oid[];
  touched oid[];
  logged boolean;
  recorded boolean;
  complete boolean;
  fits boolean;
  row_total bigint;
  byte_total bigint;
BEGIN
  IF NOT report_all AND present::text = since::text THEN RETURN; END IF;
  finished := ARRAY(SELECT x FROM pg_snapshot_xip(since) x WHERE pg_visible_in_snapshot(x, present));
  SELECT s.mended_lapse <> pg_sequence_last_value('viewtide.lapse'),
    ARRAY(
      SELECT r.relation FROM viewtide.resets r WHERE r.xid >= low AND r.xid < high
      UNION SELECT r.relation FROM viewtide.resets r WHERE r.xid = ANY (finished)
      UNION SELECT h.relation FROM viewtide.horizons h WHERE h.newest >= pg_snapshot_xmin(since) AND (h.newest >= low
        OR EXISTS (SELECT FROM unnest(finished) x WHERE x <= h.newest AND pg_visible_in_snapshot(x, h.mark)))),
    ARRAY(SELECT m.relation FROM viewtide.members m)
  INTO lapsed, broken, trees FROM viewtide.state s;

  FOR root IN
    SELECT t FROM unnest(tables) t
    WHERE report_all OR lapsed OR broken && ARRAY[0, t] OR t = ANY (trees)
      OR EXISTS (SELECT FROM ${logRowsSql('= t', stretch)} e OFFSET 0)
  LOOP
    SELECT ARRAY[root], NOT c.relispartition AND ${isCapturedSql('c')},
      c.relkind <> 'p' AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhparent = root)
    INTO members, logged, recorded FROM pg_class c WHERE c.oid = root;
    IF NOT recorded OR root = ANY (trees) THEN
      SELECT array_agg(DISTINCT m.member), logged AND bool_and(m.captured),
        array_agg(m.signature ORDER BY m.signature COLLATE "C")
          IS NOT DISTINCT FROM (SELECT k.signatures FROM viewtide.members k WHERE k.relation = root)
      INTO members, logged, recorded FROM viewtide.members_of(root) m;
    END IF;
    complete := members IS NOT NULL AND NOT lapsed AND NOT broken && (members || 0::oid);
    IF complete AND NOT recorded THEN complete := viewtide.is_accounted_for(root); END IF;
    touched := ARRAY(SELECT m FROM unnest(members) m WHERE EXISTS (SELECT FROM ${logRowsSql('= m', stretch)} e OFFSET 0));
    CONTINUE WHEN NOT report_all AND complete AND recorded AND touched = '{}';

    fits := false;
    IF complete AND logged AND root = ANY (with_rows) THEN
      SELECT count(*), coalesce(sum(octet_length(e.data)), 0) INTO row_total, byte_total
      FROM (SELECT data FROM ${logRowsSql('= ANY (touched)', stretch)} e LIMIT max_rows + 1) e;
      fits := row_total <= max_rows AND byte_total <= max_bytes;
    END IF;
    RETURN QUERY SELECT root, NULL::xid8, NULL::smallint, json_build_object(
      'name', (SELECT relname FROM pg_class WHERE oid = root),
      'triggers', ${triggerStampSql('root')},
      'columns', ARRAY(SELECT ${columnStampSql('a')} FROM ${columnsOf('root')} ORDER BY a.attnum),
      'hasRows', coalesce(logged, false) AND NOT row_security_active(root) AND NOT ${hasVirtualColumnSql('root')},
      'complete', complete,
      'needsMending', lapsed OR recorded IS FALSE,
      'fits', fits,
      'members', (SELECT coalesce(json_object_agg(m, CASE WHEN m <> root THEN ${fieldOrder} END), '{}') FROM unnest(touched) m)
    )::text;
    IF fits THEN
      max_rows := max_rows - row_total;
      max_bytes := max_bytes - byte_total;
      RETURN QUERY SELECT e.relation, e.xid, e.sign, e.data FROM ${logRowsSql('= ANY (touched)', stretch)} e;
    END IF;
  END LOOP;
END
`,
};
