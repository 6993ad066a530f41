import type { Queryable } from '../../driver.js';
import { viewsSql } from './registry.js';
import { PLAN_VERSION } from './view-plan.js';

export interface SurveyedView {
  readonly id: string;
  readonly oid: string;
  /** The oids of the tables that it reads. */
  readonly tables: readonly string[];
  /** A source has changed since its position. */
  readonly behind: boolean;
  /** Until it must be recomputed even so. */
  readonly dueInMs: number;
}

const SURVEY = `
  SELECT v.id, v.relation::oid, to_json(sources.tables),
    CASE WHEN v.position IS NULL OR v.stamp <> sources.stamp THEN true
      ELSE EXISTS (SELECT FROM viewtide.changes(v.position, sources.tables, '{}', false, 0, 0)) END,
    extract(epoch FROM v.due_at - clock_timestamp()) * 1000
  FROM ${viewsSql} AND v.plan -> 'version' = '${PLAN_VERSION}' ORDER BY v.id`;

/** Which views have work to do, in one statement that only reads. */
export async function surveyViews(db: Queryable): Promise<SurveyedView[]> {
  const { rows } = await db.query(SURVEY, [], { recurring: true });
  return rows.map(([id, oid, tables, behind, dueInMs]) => ({
    id: id!,
    oid: oid!,
    tables: JSON.parse(tables!) as string[],
    behind: behind === 't',
    dueInMs: dueInMs == null ? Infinity : Number(dueInMs),
  }));
}
