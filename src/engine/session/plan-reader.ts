import { isConstant } from '../../plan/filter.js';
import type { AggregatePlan } from '../../plan/read.js';
import { matchesSql } from '../../sql/matches.js';
import { pageSql } from '../../sql/page.js';
import { aggregateEachSql, selectEachSql } from '../../sql/select-each.js';
import { aggregateRowSql, selectSql } from '../../sql/select.js';
import type { TextRow } from '../../values/text-row.js';
import type { Reader } from '../session.js';
import type { Run } from './run.js';
import { splitByNumber } from './run.js';

/** Every read that is the same on all engines. `runShared` takes those that many callers may make alike. */
export function createPlanReader(run: Run, runShared: Run = run): Omit<Reader, 'nearest'> {
  return {
    async select(plan) {
      const rows = await runShared((draft) => selectSql(draft, plan));
      return plan.columns.length === 0 ? rows.map(() => []) : rows;
    },

    async selectEach(plan, parents, maxRows) {
      if (parents.keys.length === 0) return [];
      const rows = await runShared((draft) => selectEachSql(draft, plan, parents, maxRows));
      return splitByNumber(rows, parents.keys.length);
    },

    async aggregate(plan) {
      if (plan.aggregates.length === 0) return [];
      const [row] = await runShared((draft) => aggregateRowSql(draft, plan));
      return row ?? ofNoRows(plan);
    },

    async aggregateEach(plan, parents) {
      if (parents.keys.length === 0 || plan.aggregates.length === 0) return parents.keys.map(() => []);
      const rows = await runShared((draft) => aggregateEachSql(draft, plan, parents));
      return splitByNumber(rows, parents.keys.length).map(([row]) => row ?? ofNoRows(plan));
    },

    async page(plan) {
      const rows = await run((draft) => pageSql(draft, plan));
      const width = plan.columns.length;
      return rows.map((row) => ({ row: row.slice(0, width), bound: row.slice(width) }));
    },

    async matches(_relation, where, columns, rows) {
      if (where.kind === 'constant' || rows.length === 0) return rows.map(() => isConstant(where, true));
      const matching = await run((draft) => matchesSql(draft, where, columns, rows));
      const verdicts = rows.map(() => false);
      for (const [number] of matching) verdicts[Number(number) - 1] = true;
      return verdicts;
    },
  };
}

function ofNoRows(plan: AggregatePlan): TextRow {
  return plan.aggregates.map(({ kind }) => (kind === 'count' ? '0' : null));
}
