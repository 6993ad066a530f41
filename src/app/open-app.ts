import type { GraphQLSchema } from 'graphql';
import type { Catalog } from '../catalog/catalog.js';
import type { Settings } from '../config/settings.js';
import { connectEngine } from '../engine/connect.js';
import type { Driver } from '../engine/driver.js';
import type { Engine } from '../engine/engine.js';
import { buildApi } from '../graphql/build-api.js';
import type { Extend } from '../graphql/builder.js';
import { createGateway, type Edition, type OwnedGateway } from '../graphql/create-gateway.js';
import type { Recovery } from '../live/scheduling/retries.js';
import { createServices } from '../live/services.js';
import { createObservability } from '../server/observability/observability.js';
import { createTransports, type Transports } from '../server/transports.js';
import type { Telemetry } from '../support/telemetry.js';
import { pendingSteps, push } from '../sync/push.js';
import { checkBeforePush, declaredNames } from './check-config.js';
import { followSchema } from './schema-follower.js';

export interface AppOptions {
  readonly mode: 'dev' | 'serve';
  /** Pushes at the start and after each change of schema. Without it, no DDL runs. */
  readonly push: boolean;
  readonly extend?: Extend | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onDriver?: ((driver: Driver) => void) | undefined;
}

export interface App extends Transports {
  readonly engine: Engine;
  readonly gateway: OwnedGateway;
  readonly telemetry: Telemetry;
  /** The present one: it is replaced when the database's schema changes. */
  readonly schema: GraphQLSchema;
}

/** Puts the layers together, from the database to the transports. */
export async function openApp(settings: Settings, options: AppOptions): Promise<App> {
  const observability = createObservability(settings, options.mode);
  const engine = await connectEngine(settings, observability.telemetry, options.onDriver);
  try {
    return await assemble(engine, settings, options, observability);
  } catch (error) {
    await engine.close();
    throw error;
  }
}

async function assemble(
  engine: Engine,
  settings: Settings,
  { mode, push: pushes, extend, onProgress }: AppOptions,
  { telemetry, metrics }: ReturnType<typeof createObservability>,
): Promise<App> {
  const { log } = telemetry;
  if (pushes) {
    if (declaredNames(settings).length === 0 || Object.keys(settings.relations).length > 0)
      checkBeforePush(await engine.introspect(), settings);
    await push(engine, settings, { onProgress });
  } else await warnOfPendingSteps(engine, settings, telemetry);
  // Before the first reading, so that no change of schema falls between the two.
  let changedMeanwhile = false;
  const stopNoting = engine.onSchemaChange(() => (changedMeanwhile = true));
  await engine.start();

  let readiness: Promise<boolean> | undefined;
  const recovery: Recovery = {
    isReady: () => (readiness ??= engine.isReady().finally(() => (readiness = undefined))),
    refreshSchema: () => follower.refresh(),
  };
  const editionOf = (catalog: Catalog): Edition => ({
    api: buildApi({ catalog, settings, engine, extend }),
    services: createServices({
      engine,
      recovery,
      identity: catalog.identity,
      retentionMs: settings.retentionMs,
      maxRows: settings.limits.rows,
      poolSize: settings.pool.max,
    }),
  });
  const readCatalog = async (): Promise<Catalog> => {
    // A push that fails must not keep the API from following the database.
    if (pushes)
      await push(engine, settings, { repairOnly: true }).catch((error: unknown) =>
        log.warn({ err: error }, 'Cannot push'),
      );
    return engine.introspect();
  };

  let catalog = await engine.introspect();
  const gateway = createGateway(editionOf(catalog), settings.limits, telemetry, mode === 'dev');
  for (const schema of settings.schemas) {
    if (!catalog.relations.some((relation) => relation.schema === schema))
      log.warn({ schema }, 'This schema has no table or view to serve. Check its name');
  }
  const transports = createTransports({
    gateway,
    settings,
    telemetry,
    mode,
    metrics,
    isReady: recovery.isReady,
    engine,
    catalog: () => catalog,
  });
  const follower = followSchema(
    catalog,
    readCatalog,
    (next) => {
      gateway.replace(editionOf(next));
      catalog = next;
    },
    log,
  );
  engine.onSchemaChange(() => void follower.refresh());
  stopNoting();
  if (changedMeanwhile) void follower.refresh();
  metrics.observe(async () => ({ ...(await engine.stats()), ...gateway.stats() }));

  let closed: Promise<void> | undefined;
  async function close(): Promise<void> {
    await transports.close();
    gateway.close();
    await follower.stop();
    await engine.close();
  }

  return {
    ...transports,
    engine,
    gateway,
    telemetry,
    get schema() {
      return gateway.api.schema;
    },
    close: () => (closed ??= close()),
  };
}

async function warnOfPendingSteps(engine: Engine, settings: Settings, { log }: Telemetry): Promise<void> {
  const steps = (await pendingSteps(engine, settings)).map(({ description }) => description);
  if (steps.length > 0)
    log.warn({ steps }, 'The database does not match the config. Run "viewtide push" for these steps');
}
