import { createPolicy } from '../access/policy.js';
import { buildModel } from '../catalog/build-model.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Settings } from '../config/settings.js';
import type { Engine } from '../engine/engine.js';
import { nothing } from '../plan/filter.js';
import type { Api } from './api.js';
import { createExecutor } from './execution/executor.js';
import { createContext } from './execution/run.js';
import { buildSchema, type SchemaOptions } from './schema/build-schema.js';

export interface ApiOptions extends SchemaOptions {
  readonly catalog: Catalog;
  readonly settings: Settings;
  readonly engine: Engine;
}

/** Throws a ConfigError where the config does not fit the catalog, and a SetupError where there is nothing to serve. */
export function buildApi({ catalog, settings, engine, ...options }: ApiOptions): Api {
  const model = buildModel(catalog, settings);
  const policy = createPolicy(model, settings);
  const runtime = { engine, policy, limits: settings.limits };
  const schema = buildSchema(model, runtime, options);
  const entities = new Map(model.entities.map((entity) => [entity.relation.id, entity]));

  return {
    schema,
    model,
    ...createExecutor(schema, runtime),
    selectRule({ id }, caller) {
      const entity = entities.get(id);
      return entity ? policy(caller).rows(entity) : nothing;
    },
    selectColumns({ id }, caller) {
      const entity = entities.get(id);
      const columns = entity ? policy(caller).columns(entity) : [];
      return columns && [...columns];
    },
    contextFor: (caller) => createContext(caller),
  };
}
