import type { Column, Relation } from '../../../catalog/catalog.js';
import { RequestError } from '../../../support/errors.js';
import type { TextRow } from '../../../values/text-row.js';
import type { Position, RowChange } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { pagesOf } from '../../session/pages.js';
import { logRowsSql, stretchSince } from '../capture/log-sql.js';
import { covers, isPosition } from '../capture/positions.js';
import { collectReports, type TableReport } from '../capture/table-report.js';
import { originOf } from '../capture/versions.js';
import { groupKeySql } from './group-key.js';
import { createRowParser, fitsLayout, placesIn } from './layout.js';

/** A stretch within these bounds comes with its report, as one page. */
const onePage = { rows: 5000, bytes: 2 * 1024 * 1024 };

const reportSql = `
  SELECT source, stamp, weight, body
  FROM viewtide.changes($1, ARRAY[$2::oid], ARRAY[$2::oid], true, ${onePage.rows}, ${onePage.bytes})`;

let cursors = 0;

/** `Snapshot.changesSince`, for a transaction that is at `present`. */
export async function changesSince(
  transaction: Queryable,
  present: Position,
  { relation, from, groupBy }: { relation: Relation; from: Position; groupBy: readonly Column[] },
): Promise<AsyncIterable<RowChange[]> | null> {
  if (relation.liveness.kind !== 'log' || !isPosition(from) || !covers(present, from)) return null;
  const { oid } = originOf(relation);
  const { rows } = await transaction.query(reportSql, [from, oid], { recurring: true });
  const report = collectReports(rows).get(oid)!;
  if (!fitsLayout(relation, report)) {
    throw new RequestError(
      'SCHEMA_CHANGED',
      `The table "${relation.name}" has changed in the database. Reload the schema and subscribe again.`,
    );
  }
  if (!report.complete) return null;
  const parse = createRowParser(relation, report);

  return (async function* () {
    if (!report.fits) {
      for await (const page of readPages(transaction, report, from, groupBy))
        yield page.map(([member, count, data]) => ({ row: parse(member!, data!), count: Number(count) }));
    } else if (report.entries.length > 0)
      yield report.entries.map(({ member, count, data }) => ({ row: parse(member, data), count }));
  })();
}

/** Rows of member, count, record and group, where no group is split between pages. */
async function* readPages(
  transaction: Queryable,
  report: TableReport,
  from: Position,
  groupBy: readonly Column[],
): AsyncGenerator<TextRow[]> {
  const members = Object.keys(report.members);
  const entries = logRowsSql(`= ANY ('{${members.join()}}'::oid[])`, stretchSince(`'${from}'::pg_snapshot`));
  const keys = members.map(
    (member) => `WHEN '${member}'::oid THEN ${groupKeySql('e.data', placesIn(report, member, groupBy))}`,
  );
  const inBulk = await bulkReader(transaction);
  const rows = await inBulk(`SELECT min(sign) <> max(sign) FROM ${entries} e`);
  // Where rows only came, or only went, none can cancel or replace another, so they need no sorting.
  const mixed = rows[0]![0] === 't';
  const query = mixed
    ? `SELECT relation, sum(sign), data, key FROM (
        SELECT relation, sign, data COLLATE "C" AS data, (CASE relation ${keys.join(' ')} END) COLLATE "C" AS key FROM ${entries} e
      ) keyed GROUP BY key, relation, data HAVING sum(sign) <> 0 ORDER BY key`
    : `SELECT relation, sign, data FROM ${entries} e`;

  const cursor = `viewtide_replay_${cursors++}`;
  await inBulk(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${query}`);
  try {
    const pages = pagesOf((count) => inBulk(`FETCH ${count} FROM ${cursor}`));
    yield* mixed ? inWholeGroups(pages) : pages;
  } finally {
    // It fails only where the transaction has failed or ended, which closes the cursor too.
    await transaction.query(`CLOSE ${cursor}`).catch(() => {});
  }
}

/**
 * Runs statements by the log's index, and with no time limit, since a stretch is as long as the
 * writers made it. Others' statements between the pages keep their settings.
 */
async function bulkReader(transaction: Queryable): Promise<(text: string) => Promise<TextRow[]>> {
  const { rows: prior } = await transaction.query(
    `SELECT current_setting('statement_timeout'), current_setting('enable_seqscan')`,
  );
  const apply = `SELECT set_config('statement_timeout', $1, true), set_config('enable_seqscan', $2, true)`;
  return async (text) => {
    const [, { rows }] = await Promise.all([
      transaction.query(apply, ['0', 'off']),
      transaction.query(text, [], { unlimited: true }),
      transaction.query(apply, prior[0]),
    ]);
    return rows;
  };
}

/** Holds back the last group of each page, since it may go on in the next. */
async function* inWholeGroups(pages: AsyncIterable<TextRow[]>): AsyncGenerator<TextRow[]> {
  let held: TextRow[] = [];
  for await (const page of pages) {
    const rows = held.concat(page);
    const lastGroup = rows.at(-1)![3];
    held = rows.splice(rows.findIndex((row) => row[3] === lastGroup));
    if (rows.length > 0) yield rows;
  }
  if (held.length > 0) yield held;
}
