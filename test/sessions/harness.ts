import { resolveSettings } from '../../src/config/resolve.js';
import { createPostgresEngine } from '../../src/engine/postgres/postgres-engine.js';
import {
  createReader,
  createSnapshotReader,
  createWriter,
} from '../../src/engine/postgres/session/sessions.js';
import { everything } from '../../src/plan/filter.js';
import { allRows } from '../../src/plan/read.js';
import { silentTelemetry } from '../../src/support/telemetry.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';

/** Sessions on a real database with its real catalog. `sent` records their statements. */
export async function openSessions(kind, setupSql) {
  const database = await createDatabase(kind, setupSql);
  const driver = await openTestDriver(database.config);
  const name = kind === 'embedded' ? 'embedded' : 'postgres';
  const engine = await createPostgresEngine(
    driver,
    name,
    kind,
    resolveSettings(database.config),
    silentTelemetry,
  );
  const { relations } = await engine.introspect();
  const sent = [];
  const recorded = (queryable) => ({
    query(text, values, options) {
      sent.push({ text, values, recurring: options?.recurring });
      return queryable.query(text, values, options);
    },
  });

  return {
    sent,
    driver,
    table: (name) => plansFor(relations.find((relation) => relation.name === name)),
    reader: createReader({ ...recorded(driver), transaction: (...args) => driver.transaction(...args) }),
    read: (work) =>
      driver.transaction({ mode: 'snapshot' }, (open) => work(createSnapshotReader(recorded(open)), open)),
    write: (work) =>
      driver.transaction({ mode: 'write' }, (open) => work(createWriter(recorded(open)), open)),
    sql: async (text, values?) => (await driver.query(text, values)).rows,
    async explain({ text, values }) {
      return (await driver.query(`EXPLAIN (ANALYZE, COSTS OFF) ${text}`, values)).rows.join('\n');
    },
    close: () => engine.close().then(database.drop),
  };
}

function plansFor(relation) {
  const column = (name) => relation.columns.find((each) => each.name === name);
  const assignments = (values) =>
    new Map(Object.entries(values).map(([name, value]) => [column(name), value]));
  const written = { relation, returning: [], visible: everything, check: everything };
  return {
    relation,
    column,
    assignments,
    is: (name, operator, value) => ({ kind: 'compare', column: column(name), operator, value }),
    by: (name, descending = false, nullsFirst = descending) => ({
      term: { kind: 'column', column: column(name) },
      descending,
      nullsFirst,
    }),
    select: (names, rest = {}) => ({ ...allRows(relation, everything), columns: names.map(column), ...rest }),
    insert: (rows, rest = {}) => ({ ...written, rows: rows.map(assignments), onConflict: null, ...rest }),
    update: (set, rest = {}) => ({
      ...written,
      where: everything,
      set: assignments(set),
      increment: new Map(),
      ...rest,
    }),
  };
}
