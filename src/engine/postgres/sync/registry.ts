import { revokeGrantsSql } from '../capture/format.js';
import { step, type Step } from './step.js';

/** Part of format 1 of Viewtide's schema, and there once the config declares anything. */
export const createRegistry: Step = step('Create the list of declared tables and views', async (ddl) => {
  await ddl.run(
    'CREATE TABLE viewtide.declared_tables (relation regclass PRIMARY KEY, definition jsonb NOT NULL)',
  );
  await ddl.run(`CREATE TABLE viewtide.declared_views (
  id integer PRIMARY KEY,
  relation regclass NOT NULL UNIQUE,
  definition jsonb NOT NULL,
  plan jsonb NOT NULL,
  position pg_snapshot,
  stamp text,
  layout text,
  due_at timestamptz,
  fallback text,
  error text
)`);
  // Servers run the SQL in a plan, so nobody else may write one.
  await ddl.run(revokeGrantsSql);
});

export const dropRegistry: Step = step('Drop the list of declared tables and views', (ddl) =>
  ddl.run('DROP TABLE viewtide.declared_tables, viewtide.declared_views'),
);
