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
  /** One of the transactions asked about wrote to a source, or may have. */
  readonly touched: boolean;
  /** Until it must be recomputed even so. */
  readonly dueInMs: number;
  /** Its query fails, so its rows are stale. */
  readonly failing: boolean;
}

/** A snapshot that sees all but the transactions in `$1`, which are committed and in order. */
const WITHOUT_THEM = `format('%s:%s:%s', split_part($1, ',', 1), pg_snapshot_xmax(pg_current_snapshot()), $1)::pg_snapshot`;

const changedSince = (position: string): string =>
  `EXISTS (SELECT FROM viewtide.changes(${position}, sources.tables, '{}', false, 0, 0))`;

const SURVEY = `
  SELECT v.id, v.relation::oid, to_json(sources.tables),
    CASE WHEN v.position IS NULL OR v.stamp <> sources.stamp THEN true ELSE ${changedSince('v.position')} END,
    CASE WHEN $1::text = '' THEN false ELSE ${changedSince(WITHOUT_THEM)} END,
    extract(epoch FROM v.due_at - clock_timestamp()) * 1000, v.error IS NOT NULL
  FROM ${viewsSql} AND v.plan -> 'version' = '${PLAN_VERSION}' ORDER BY v.id`;

/** Which views have work to do, in one statement that only reads. */
export async function surveyViews(db: Queryable, xids: readonly bigint[]): Promise<SurveyedView[]> {
  const ordered = [...xids].sort((a, b) => Number(a - b));
  const { rows } = await db.query(SURVEY, [ordered.join(',')], { recurring: true });
  return rows.map(([id, oid, tables, behind, touched, dueInMs, failing]) => ({
    id: id!,
    oid: oid!,
    tables: JSON.parse(tables!) as string[],
    behind: behind === 't',
    touched: touched === 't',
    dueInMs: dueInMs == null ? Infinity : Number(dueInMs),
    failing: failing === 't',
  }));
}

/**
 * Calls `advance` for each view that is behind and `wanted`, or above one that is wanted, after the
 * views that it reads.
 */
export async function advanceInOrder(
  views: readonly SurveyedView[],
  wanted: (view: SurveyedView) => boolean,
  advance: (view: SurveyedView) => Promise<void>,
): Promise<void> {
  type State = 'unwanted' | 'current' | 'moved';
  const states = new Map<SurveyedView, Promise<State>>();
  const visit = (view: SurveyedView, path: readonly SurveyedView[]): Promise<State> => {
    const run = async (): Promise<State> => {
      const read = views.filter((other) => view.tables.includes(other.oid) && !path.includes(other));
      const below = await Promise.all(read.map((other) => visit(other, [...path, other])));
      if (!wanted(view) && below.every((state) => state === 'unwanted')) return 'unwanted';
      if (!view.behind && !below.includes('moved')) return 'current';
      await advance(view);
      return 'moved';
    };
    if (!states.has(view)) states.set(view, run());
    return states.get(view)!;
  };
  await Promise.all(views.map((view) => visit(view, [view])));
}
