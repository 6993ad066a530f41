import { hashOf, imageOf } from './difference.js';
import { wholeInputSql } from './input-changes.js';
import type { Input, TallyStrategy } from './view-plan.js';

/*
 * A tally holds the input rows that agree on every group value g0, g1, …, in spelling too. `n`
 * counts them and s0, s1, … sum them. Tallies are also split by the kind z0, z1, … of each summed
 * value: null, NaN, an infinity, or the zero of its scale. So each sum is exact, and a NaN or a
 * long fraction leaves no trace once its row has gone.
 */

/** The name under which `TallyStrategy.finish` reads the tallies. */
export const TALLIES = 'viewtide_tallies';

type Tally = Pick<TallyStrategy, 'groups' | 'sums'>;

/** The values that `viewtide_changed` must give. */
export function tallyValues({ groups, sums }: Tally): string[] {
  return [...groups.map(({ sql }) => sql), ...sums.map(({ sql }) => `${sql}::numeric`)];
}

/** The tallies of the whole input. */
export function allTalliesSql(input: Input, tally: Tally): string {
  return `WITH ${wholeInputSql(input, tallyValues(tally))} ${tallyChanged(tally)}`;
}

/** Ends a WITH list: adds `viewtide_changed` to the stored tallies, and gives the scopes touched. */
export function mergeTalliesSql(tally: TallyStrategy): string {
  const identity = ['scope', 'variant', ...identityColumns(tally)].join(', ');
  const totals = ['sum(n)', ...tally.sums.map((_, index) => `sum(s${index})`)].join(', ');
  const moved = ['n <> 0', ...tally.sums.map((_, index) => `s${index} <> 0`)].join(' OR ');
  return `viewtide_delta AS MATERIALIZED (
    SELECT * FROM (${tallyChanged(tally)}) tally WHERE ${moved}
  ), viewtide_before AS (
    DELETE FROM ${tally.table} WHERE ctid = ANY (ARRAY(
      SELECT found.ctid FROM viewtide_delta delta, LATERAL (
        SELECT ctid FROM ${tally.table} WHERE scope = delta.scope AND variant = delta.variant OFFSET 0) found))
    RETURNING *
  ), viewtide_after AS (
    INSERT INTO ${tally.table}
    SELECT ${identity}, ${totals}
    FROM (SELECT * FROM viewtide_before UNION ALL SELECT * FROM viewtide_delta) tally
    GROUP BY ${identity} HAVING sum(n) <> 0
  )
  SELECT array_agg(DISTINCT scope) FROM viewtide_delta`;
}

/** The target's rows. With `scoped`, only those whose scope has a hash in `$1`. */
export function finishSql({ table, finish }: TallyStrategy, scoped: boolean): string {
  const tallies = scoped
    ? `SELECT found.* FROM unnest($1::bigint[]) AS touched(hash),
        LATERAL (SELECT * FROM ${table} WHERE scope = touched.hash OFFSET 0) found`
    : `SELECT * FROM ${table}`;
  return `WITH ${TALLIES} AS (${tallies}) ${finish}`;
}

function identityColumns({ groups, sums }: Tally): string[] {
  return [...groups.map((_, index) => `g${index}`), ...sums.map((_, index) => `z${index}`)];
}

function tallyChanged(tally: Tally): string {
  const { groups, sums } = tally;
  const identity = identityColumns(tally);
  const scope = identity.filter((_, index) => groups[index]?.scope);
  const loose = identity.filter((_, index) => [...groups, ...sums][index]!.loose);
  const summed = sums.map((_, index) => `v${groups.length + index}`);
  const inputs = [
    '*',
    ...groups.map((_, index) => `v${index} AS g${index}`),
    ...summed.map(
      (value, index) => `${value} * (CASE WHEN scale(${value}) IS NULL THEN 1 ELSE 0 END) AS z${index}`,
    ),
  ];
  const outputs = [
    `${hashOf(scope)} AS scope`,
    `hashtextextended(${imageOf(identity)}, 0) AS variant`,
    ...identity,
    'coalesce(sum(weight), 0)::bigint AS n',
    ...summed.map(
      (value, index) => `coalesce(sum(weight * ${value}) FILTER (WHERE z${index} = 0), 0) AS s${index}`,
    ),
  ];
  const grouping = loose.length > 0 ? [...identity, imageOf(loose)] : identity;
  return `SELECT ${outputs.join(', ')} FROM (SELECT ${inputs.join(', ')} FROM viewtide_changed) changed
    GROUP BY ${grouping.join(', ') || '()'}`;
}
