import type { Settings } from '../../../config/settings.js';
import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import type { Queryable } from '../../driver.js';
import { says } from '../errors.js';
import { readInventory, type StoredObject } from '../introspection/inventory.js';
import { isOwnSubscription } from '../introspection/subscriptions.js';
import { OWN_SCHEMA } from '../relation.js';
import { command } from '../sessions.js';
import { readDeclared } from './declared/declared.js';
import { needsAppendOnly } from './declared/indexes.js';
import type { Wanted } from './declared/wanted.js';
import { differenceOf, vanished, type Find } from './difference.js';
import { dependantsOf, dropStep, nounOf, type Stored } from './drops.js';
import { createWithEntry, planOwnSchema, readEntries } from './registry.js';
import { labelOf, type Skipped, type Step } from './step.js';
import { isLive, subscribeStep, wantsSubscription } from './subscription-steps.js';

export interface PushPlan {
  /** What must exist before a push can take its turn. */
  readonly groundwork: readonly Step[];
  readonly steps: readonly Step[];
  readonly skipped: readonly Skipped[];
  /** New definitions of views whose inputs stay as they are, so that they can be tried before any drop. */
  readonly replacements: readonly Wanted[];
}

/** It only reads. With `repairOnly`, the plan adds what has gone missing, and changes nothing that exists. */
export async function planPush(
  database: Queryable,
  settings: Settings,
  repairOnly = false,
): Promise<PushPlan> {
  const [schema] = settings.schemas;
  const inventory = await readInventory(database, [schema]);
  const stored: Stored = { inventory, entries: await readEntries(database, inventory) };
  const find: Find = (name) => inventory.find((object) => object.schema === schema && object.name === name);
  const declared = readDeclared(settings, find);
  const { doomed, altered, missing, skipped } = repairOnly
    ? vanished(stored, schema, declared.wanted, find)
    : differenceOf(stored, settings, declared.wanted, find);

  const isSubscribed = (object: StoredObject): boolean =>
    dependantsOf(stored, object).some((each) => isOwnSubscription(each) && !doomed.has(each));
  const unsubscribed = [
    ...inventory.filter(
      (each) => wantsSubscription(settings, each) && !doomed.has(each) && !isSubscribed(each),
    ),
    ...missing
      .filter(({ type }) => type === 'table' || type === 'materialized view')
      .map(({ name }) => ({ schema, name }))
      .filter((relation) => isLive(settings, relation)),
  ];
  const steps = [
    ...(missing.length > 0 ? await planUserSchema(database, schema) : []),
    ...[...doomed].map((object) => dropStep(stored, object)),
    ...altered.flatMap((change) => change.steps),
    ...missing.map((each) => createStep(schema, each)),
    ...unsubscribed.map((relation) => subscribeStep(settings, relation)),
  ];

  const changing = [...missing, ...altered.map(({ table }) => table)];
  const isInUse = steps.length > 0 || inventory.some((object) => object.schema === OWN_SCHEMA);
  return {
    groundwork: isInUse ? await planOwnSchema(database, inventory) : [],
    steps,
    skipped: [...declared.skipped, ...skipped],
    replacements: missing.filter(
      ({ name, query, needs }) => query && find(name) && !changing.some((each) => needs.includes(each.name)),
    ),
  };
}

function createStep(schema: string, { type, name, definition, sql, shownSql = sql }: Wanted): Step {
  return {
    description: `Create ${nounOf(type)} ${labelOf({ schema, name })}`,
    losesData: false,
    sql: [shownSql],
    run: (session) =>
      createWithEntry(session, { schema, name, definition }, type, sql).catch((error: unknown) => {
        // Whether a view is append-only shows only once it exists.
        if (type === 'index' && says(error, /is not append-only/)) return needsAppendOnly(name);
        throw error;
      }),
  };
}

async function planUserSchema(database: Queryable, schema: string): Promise<Step[]> {
  const { rowCount } = await database.query('SELECT 1 FROM rw_catalog.rw_schemas WHERE name = $1::varchar', [
    schema,
  ]);
  const sql = `CREATE SCHEMA ${quoteIdentifier(schema)}`;
  const run: Step['run'] = async (session) => void (await command(session, sql));
  return rowCount > 0 ? [] : [{ description: `Create schema ${schema}`, losesData: false, sql: [sql], run }];
}

/** Has the optimizer plan a view under a name that is free, and creates nothing. */
export function trialSql(schema: string, { name, query }: Wanted): string {
  return `EXPLAIN CREATE MATERIALIZED VIEW ${qualify(schema, `${name}_on_trial`)} AS ${query}`;
}
