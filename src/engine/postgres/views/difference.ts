import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { Target, ViewPlan } from './view-plan.js';

// Rows are compared by their text. It exists for every type, and it tells 1.0 from 1.00.

/** Equal for values that GROUP BY puts together, nulls included, and short enough for any index. */
export function hashOf(expressions: readonly string[]): string {
  return expressions.length === 0 ? '0::bigint' : `hash_record_extended(ROW(${expressions.join(', ')}), 0)`;
}

/** The parameters of the `index`th listed key of a requery: its touched values, and whether one is null. */
export function listParameters(index: number): [values: string, hasNull: string] {
  return [`$${2 * index + 2}`, `$${2 * index + 3}`];
}

export function isListedSql(expression: string, index: number): string {
  const [values, hasNull] = listParameters(index);
  return `(${expression} = ANY (${values}) OR (${hasNull} AND ${expression} IS NULL))`;
}

export function imageOf(expressions: readonly string[]): string {
  return `ROW(${expressions.join(', ')})::text COLLATE "C"`;
}

export function columnsOf(alias: string, columns: readonly string[]): string[] {
  return columns.map((column) => `${alias}.${quoteIdentifier(column)}`);
}

/** The view's own table, as one scope. */
export function wholeView({ table, columns, storedOrder }: ViewPlan): Target {
  return { table, columns, storedOrder, scope: [] };
}

/** Names each of `columns` as the value v0, v1, … that the target's query gives for it. */
function valuesOf(target: Target, columns: readonly string[]): string[] {
  return columns.map((column) => `v${target.columns.indexOf(column)}`);
}

function fieldsOf({ columns, storedOrder }: Target): readonly string[] {
  return storedOrder ?? columns;
}

/**
 * Makes the target equal to `query`, and gives the number of rows written. With `scoped`, only the
 * rows whose scope has a hash in `$1`, and that meet `conditions` as `stored`, are compared.
 */
export function writeDifferenceSql(
  target: Target,
  query: string,
  scoped: boolean,
  conditions: readonly string[] = [],
): string {
  const inScope = [`${hashOf(columnsOf('stored', target.scope))} = touched.hash`, ...conditions];
  const stored = `SELECT ${imageOf(columnsOf('stored', fieldsOf(target)))}, stored.ctid FROM ${target.table} stored`;
  // OFFSET 0 keeps one index lookup for each hash, whatever the statistics say.
  const existing = scoped
    ? `SELECT found.* FROM unnest($1::bigint[]) AS touched(hash), LATERAL (
        ${stored} WHERE ${inScope.join(' AND ')} OFFSET 0) found`
    : stored;
  return `WITH viewtide_net AS MATERIALIZED (
    SELECT image, count(*) - 2 * count(place) AS missing, array_agg(place) FILTER (WHERE place IS NOT NULL) AS places
    FROM (
      SELECT ${imageOf(valuesOf(target, fieldsOf(target)))}, NULL::tid
      FROM (${query}) wanted(${valuesOf(target, target.columns).join(', ')})
      UNION ALL ${existing}
    ) AS candidate(image, place)
    GROUP BY image HAVING count(*) <> 2 * count(place)
  ), ${writeNet(target, 'SELECT unnest(places[1:-missing]) FROM viewtide_net WHERE missing < 0')}`;
}

/** Ends a WITH list: adds to the target the rows of `viewtide_changed`, each `weight` times. */
export function writeWeightedSql(target: Target): string {
  const values = valuesOf(target, fieldsOf(target));
  const scope = valuesOf(target, target.scope);
  const surplus = `SELECT found.ctid FROM viewtide_net net, LATERAL (
    SELECT stored.ctid FROM ${target.table} stored
    WHERE ${hashOf(columnsOf('stored', target.scope))} = net.hash
      AND ${imageOf(columnsOf('stored', fieldsOf(target)))} = net.image
    LIMIT greatest(-net.missing, 0)) found`;
  return `viewtide_net AS MATERIALIZED (
    SELECT ${imageOf(values)} AS image, min(${hashOf(scope)}) AS hash, sum(weight)::bigint AS missing
    FROM viewtide_changed GROUP BY 1 HAVING sum(weight) <> 0
  ), ${writeNet(target, surplus)}`;
}

function writeNet({ table }: Target, surplusPlaces: string): string {
  // The insert reads the count of deletions so that they come first, as a unique index needs.
  return `viewtide_deleted AS (
    DELETE FROM ${table} WHERE ctid = ANY (ARRAY(${surplusPlaces})) RETURNING 1
  ), viewtide_inserted AS (
    INSERT INTO ${table}
    SELECT (added.fields).* FROM (
      SELECT image::${table} AS fields, generate_series(1, missing) FROM viewtide_net WHERE missing > 0 OFFSET 0
    ) added
    WHERE (SELECT count(*) FROM viewtide_deleted) >= 0 RETURNING 1
  )
  SELECT (SELECT count(*) FROM viewtide_deleted) + (SELECT count(*) FROM viewtide_inserted)`;
}
