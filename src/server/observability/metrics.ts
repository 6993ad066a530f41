import { Counter, Gauge, Histogram, Registry, type Aggregator } from 'prom-client';
import type { EngineStats } from '../../engine/engine.js';
import type { LiveStats } from '../../live/stats.js';
import type { Logger, Telemetry } from '../../support/telemetry.js';

type Stats = EngineStats & LiveStats;

/** One process's metrics as plain data. */
export type Readings = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

export interface Metrics {
  readonly registry: Registry;
  /** `source` is read at each scrape. */
  observe(source: () => Promise<Stats>): void;
  observeSockets(count: () => number): void;
  /** Prometheus's text format. */
  render(): Promise<string>;
  read(): Promise<Readings>;
  /** Has `render` answer for more than this process. */
  renderWith(render: () => Promise<string>): void;
}

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
/** Users' own resolvers may throw any code, and a label's values must stay few. */
const maxErrorCodes = 32;
/** A scrape matters most when the database hangs, so it does not wait for it. */
const sourceTimeoutMs = 2000;

export function createMetrics(log: Logger): { metrics: Metrics; recorders: Omit<Telemetry, 'log'> } {
  const registry = new Registry();
  const named = (name: string, help: string) => ({ name: `viewtide_${name}`, help, registers: [registry] });
  let source: (() => Promise<Stats>) | undefined;
  let countSockets = (): number => 0;

  const gauge = (
    name: string,
    help: string,
    read: (stats: Stats) => number,
    aggregator: Aggregator = 'sum',
  ) => {
    const metric = new Gauge({ ...named(name, help), aggregator });
    return (stats: Stats) => metric.set(read(stats));
  };
  const total = (name: string, help: string, read: (stats: Stats) => number) => {
    const metric = new Counter(named(name, help));
    return (stats: Stats) => {
      metric.reset();
      metric.inc(read(stats));
    };
  };
  const updates = [
    gauge('subscribers', 'Open subscriptions.', (stats) => stats.subscribers),
    gauge('cohorts', 'Groups of subscriptions that share one result.', (stats) => stats.cohorts),
    gauge('cursors', 'Open change feeds on the database.', (stats) => stats.cursors),
    gauge('feed_lag_seconds', 'How far the change feed is behind.', (stats) => stats.feedLagMs / 1000, 'max'),
    gauge(
      'view_lag_seconds',
      'How far the slowest declared view is behind.',
      (stats) => stats.viewLagMs / 1000,
      'max',
    ),
    gauge('log_size_bytes', 'Size of the change log.', (stats) => stats.logBytes, 'max'),
    total('messages_total', 'Subscription messages sent.', (stats) => stats.messages),
    total('resets_total', 'Change streams that started again from a snapshot.', (stats) => stats.resets),
    total('slow_readers_total', 'Times that a subscriber fell behind.', (stats) => stats.slowReaders),
  ];
  const sockets = new Gauge(named('sockets', 'Open WebSockets and event streams.'));
  const errors = new Counter({ ...named('errors_total', 'Errors sent to clients.'), labelNames: ['code'] });
  const statements = new Histogram({ ...named('sql_duration_seconds', 'Time of SQL statements.'), buckets });
  const requests = new Histogram({
    ...named('request_duration_seconds', 'Time of queries and mutations.'),
    labelNames: ['operation'],
    buckets,
  });
  const errorCodes = new Set<string>();

  async function refresh(): Promise<void> {
    try {
      const stats = await source?.();
      if (stats) for (const update of updates) update(stats);
    } catch (error) {
      log.warn({ err: error }, 'Some metrics are stale');
    }
  }

  async function updated(): Promise<Registry> {
    await new Promise<void>((resolve) => {
      setTimeout(resolve, sourceTimeoutMs).unref();
      void refresh().then(resolve);
    });
    sockets.set(countSockets());
    return registry;
  }
  let render = async (): Promise<string> => (await updated()).metrics();

  return {
    metrics: {
      registry,
      render: () => render(),
      read: async () => (await updated()).getMetricsAsJSON(),
      renderWith: (given) => void (render = given),
      observe: (given) => void (source = given),
      observeSockets: (count) => void (countSockets = count),
    },
    recorders: {
      statementDone: (durationMs) => statements.observe(durationMs / 1000),
      requestDone: (operation, durationMs) => requests.observe({ operation }, durationMs / 1000),
      errorSent(code) {
        if (errorCodes.size < maxErrorCodes) errorCodes.add(code);
        errors.inc({ code: errorCodes.has(code) ? code : 'OTHER' });
      },
    },
  };
}
