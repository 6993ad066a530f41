import type { Catalog, Column, Relation, UniqueConstraint } from '../../catalog/catalog.js';
import { createRelationLookup, findColumn } from '../../catalog/lookup.js';
import type { WebhookConfig } from '../../config/config.js';
import type { Settings } from '../../config/settings.js';
import { ConfigError } from '../../support/errors.js';

export interface StoredHeader {
  /** In lower case. */
  readonly header: string;
  readonly column: Column;
}

/** Where one webhook's deliveries go. The table need not be exposed. */
export interface Target {
  readonly relation: Relation;
  readonly payload: Column;
  readonly deliveryId: (StoredHeader & { readonly constraint: UniqueConstraint }) | null;
  readonly headers: readonly StoredHeader[];
}

/** Throws a ConfigError where the table could not take a delivery. */
export function findTarget(name: string, catalog: Catalog, settings: Settings): Target {
  const config: WebhookConfig = settings.webhooks[name]!;
  const path = `webhooks.${name}`;
  const relation = createRelationLookup(catalog, settings).find(config.table, `${path}.table`);
  if (relation.kind !== 'table' || !relation.writable.insert)
    throw new ConfigError(
      `${path}.table: Viewtide cannot insert into "${config.table}". Name a table that its role may write.`,
    );

  const filled = new Set<Column>();
  function fill(columnName: string, key: string): Column {
    const column = findColumn(relation, columnName, `${path}.${key}`);
    if (!column.insertable || filled.has(column))
      throw new ConfigError(
        `${path}.${key}: "${columnName}" is generated or already filled. Name another column.`,
      );
    filled.add(column);
    return column;
  }
  const stored = (given: { header: string; column: string }, key: string): StoredHeader => ({
    header: given.header.toLowerCase(),
    column: fill(given.column, key),
  });

  const payload = fill(config.column, 'column');
  if (payload.type.kind !== 'scalar' || !['jsonb', 'json', 'text'].includes(payload.type.family))
    throw new ConfigError(
      `${path}.column: "${payload.name}" is ${payload.type.name}. Name a jsonb, json or text column.`,
    );
  const id = config.deliveryId && stored(config.deliveryId, 'deliveryId');
  const deliveryId = id ? { ...id, constraint: uniqueOn(relation, id.column, path) } : null;
  const headers = (config.headers ?? []).map((given) => stored(given, 'headers'));

  const unfilled = relation.columns.find(
    (column) => column.insertable && !column.nullable && !column.hasDefault && !filled.has(column),
  );
  if (unfilled)
    throw new ConfigError(
      `${path}: nothing fills "${unfilled.name}" of "${config.table}". Give it a default, or let it be null.`,
    );
  return { relation, payload, deliveryId, headers };
}

function uniqueOn(relation: Relation, { name }: Column, path: string): UniqueConstraint {
  const constraint = relation.uniqueConstraints.find(
    ({ columns }) => columns.length === 1 && columns[0] === name,
  );
  if (constraint) return constraint;
  throw new ConfigError(
    `${path}.deliveryId: "${name}" must be unique. Make it the primary key, or give it a unique index.`,
  );
}
