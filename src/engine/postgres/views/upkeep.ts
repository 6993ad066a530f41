import type { Settings } from '../../../config/settings.js';
import type { Stop } from '../../../support/stop.js';
import type { Telemetry } from '../../../support/telemetry.js';
import { DatabaseError, type Driver, type Queryable } from '../../driver.js';
import { createLane, type Lane } from './lane.js';
import { hasRegistry } from './registry.js';
import { type RoundResult, runRound } from './round.js';
import { coalesce, limitConcurrency } from './scheduling.js';
import { advanceInOrder, type SurveyedView, surveyViews } from './survey.js';

/** Keeps the declared views that the database lists up to date. Any number of servers may run it. */
export interface Upkeep {
  /** Starts the background work. It does not wait for views that are behind. */
  start(): Promise<void>;
  /** Call when the schema may have changed: with no views, nothing looks for new ones. */
  wake(): void;
  /** Resolves once the views include every commit that was visible at the call. Never rejects. */
  catchUp(): Promise<void>;
  /**
   * Call last in a write's transaction, and await what it gives after the commit. That resolves
   * once the views include this write, and waits for no view that the write cannot affect.
   */
  follow(transaction: Queryable): () => Promise<void>;
  /** Of the view that is furthest behind. */
  lagMs(): number;
  stop(): Promise<void>;
}

/** What upkeep needs of the change feed. */
export interface TableFeed {
  watchTables(
    oids: readonly string[],
    listener: () => void,
  ): { readonly ready: Promise<void>; readonly stop: Stop };
  /** Rows of a view were committed. */
  poke(): void;
}

/** The feed tells of writes. A survey finds the rest: a migration, a due refresh, work that a dead server left. */
const SURVEY_EVERY_MS = 1000;
const MIN_SURVEY_GAP_MS = 20;
const MAX_ROUNDS_AT_ONCE = 4;

export function createUpkeep(
  driver: Driver,
  feed: TableFeed,
  settings: Settings,
  { log }: Telemetry,
): Upkeep {
  const lanes = new Map<string, Lane>();
  const setbacks = new Set<string>();
  /** Transactions that have committed, and wait for the next survey. */
  const unsurveyed: bigint[] = [];
  const watches = new Map<string, Stop>();
  const limited = limitConcurrency(Math.min(MAX_ROUNDS_AT_ONCE, Math.ceil(settings.pool.max / 2)));
  let state: 'idle' | 'started' | 'stopped' = 'idle';
  let installed = false;
  let knownEmpty = false;
  let wakes = 0;
  let troubled = false;
  let timer: NodeJS.Timeout | undefined;

  function report(error: unknown): null {
    const code = error instanceof DatabaseError ? error.sqlState : (error as { code?: string }).code;
    // The database's message may quote rows.
    const fields = code === undefined ? { err: error } : { code };
    if (!troubled && state !== 'stopped')
      log.warn(fields, 'Could not update the declared views; trying again');
    troubled = true;
    installed = false;
    return null;
  }

  async function round(id: string, wait: boolean): Promise<RoundResult | null> {
    const result = await limited(async () => (state === 'stopped' ? null : runRound(driver, id, wait))).catch(
      report,
    );
    if (result?.kind !== 'done') return result;
    troubled = false;
    if (result.wrote) feed.poke();
    if (result.newFailure)
      log.warn(result.newFailure, 'A declared view is failing; "viewtide status" says why');
    if (result.setback && !setbacks.has(id)) {
      setbacks.add(id);
      log.warn(result.setback, 'Could not apply changes to a declared view, so it was computed afresh');
    }
    return result;
  }

  function laneOf({ id }: SurveyedView): Lane {
    if (!lanes.has(id))
      lanes.set(
        id,
        createLane((wait) => round(id, wait)),
      );
    return lanes.get(id)!;
  }

  const survey = coalesce(async (): Promise<SurveyedView[] | null> => {
    try {
      const wakesBefore = wakes;
      const xids = unsurveyed.splice(0);
      installed ||= await hasRegistry(driver);
      const views = installed ? await surveyViews(driver, xids) : [];
      knownEmpty = state === 'started' && views.length === 0 && wakes === wakesBefore;
      return views;
    } catch (error) {
      return report(error);
    }
  });

  function watch(views: readonly SurveyedView[]): void {
    const wanted = new Map(views.map((view) => [`${view.id}:${view.tables.join()}`, view]));
    for (const [key, stop] of watches) if (!wanted.has(key) && watches.delete(key)) stop();
    for (const id of lanes.keys()) if (!views.some((view) => view.id === id)) lanes.delete(id);
    for (const [key, view] of wanted) {
      if (watches.has(key)) continue;
      const { ready, stop } = feed.watchTables(view.tables, laneOf(view).nudge);
      watches.set(key, stop);
      // A commit between the survey and the watch is told by neither.
      void ready.then(patrol);
    }
  }

  const patrol = coalesce(async (): Promise<void> => {
    const views = state === 'started' ? await survey() : null;
    if (state !== 'started') return;
    clearTimeout(timer);
    if (views) watch(views);
    let delayMs = SURVEY_EVERY_MS;
    for (const view of views ?? []) {
      laneOf(view).noteFailing(view.failing);
      if (view.behind || view.dueInMs <= 0) laneOf(view).nudge();
      else laneOf(view).markCurrent();
      // After a refresh, the next one's time is known only from another survey.
      delayMs = Math.min(
        delayMs,
        Math.max(view.dueInMs, view.dueInMs > 0 ? MIN_SURVEY_GAP_MS : 5 * MIN_SURVEY_GAP_MS),
      );
    }
    if (views?.length !== 0) timer = setTimeout(patrol, delayMs).unref();
  });

  async function catchUp(wanted: (view: SurveyedView) => boolean): Promise<void> {
    const views = knownEmpty || state === 'stopped' ? [] : ((await survey()) ?? []);
    await advanceInOrder(views, wanted, (view) => laneOf(view).catchUp());
  }

  function follow(transaction: Queryable): () => Promise<void> {
    if (knownEmpty) return async () => {};
    // Not awaited, so that it travels with the commit. If it fails, so does that.
    const found = transaction
      .query('SELECT pg_current_xact_id_if_assigned()', [], { recurring: true })
      .catch(() => null);
    return async () => {
      const xid = (await found)?.rows[0]![0];
      if (!xid || knownEmpty) return;
      unsurveyed.push(BigInt(xid));
      await catchUp(({ touched }) => touched);
    };
  }

  return {
    start() {
      if (state === 'idle') state = 'started';
      return patrol();
    },
    wake() {
      wakes++;
      knownEmpty = installed = false;
      void patrol();
    },
    catchUp: () => catchUp(() => true),
    follow,
    lagMs: () => Math.max(0, ...[...lanes.values()].map((lane) => lane.lagMs())),
    async stop() {
      // A round under way is one transaction, so closing the driver under it does no harm.
      state = 'stopped';
      clearTimeout(timer);
      watch([]);
    },
  };
}
