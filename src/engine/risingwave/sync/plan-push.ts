import type { Settings } from '../../../config/settings.js';
import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { says } from '../errors.js';
import { readInventory, type StoredObject } from '../introspection/inventory.js';
import { isOwnSubscription } from '../introspection/subscriptions.js';
import { OWN_SCHEMA } from '../relation.js';
import { command } from '../sessions.js';
import { readDeclared } from './declared/declared.js';
import { needsAppendOnly } from './declared/indexes.js';
import { layoutIn, type Wanted } from './declared/wanted.js';
import { dependantsOf, dropStep, nounOf, withDependants, type Stored } from './drops.js';
import { createWithEntry, entryOf, planOwnSchema, readEntries } from './registry.js';
import { labelOf, type Skipped, type Step } from './step.js';
import { isLive, outdatedSubscriptions, subscribeStep, wantsSubscription } from './subscription-steps.js';
import { alterSteps, canAlter } from './table-changes.js';

export interface PushPlan {
  /** What must exist before a push can take its turn. */
  readonly groundwork: readonly Step[];
  readonly steps: readonly Step[];
  readonly skipped: readonly Skipped[];
  /** New definitions of views whose inputs stay as they are, so that they can be tried before any drop. */
  readonly replacements: readonly Wanted[];
}

/** It only reads. */
export async function planPush(database: Queryable, settings: Settings): Promise<PushPlan> {
  const [schema] = settings.schemas;
  const inventory = await readInventory(database, [schema]);
  const stored: Stored = { inventory, entries: await readEntries(database, inventory) };
  const find = (name: string): StoredObject | undefined =>
    inventory.find((object) => object.schema === schema && object.name === name);
  const { wanted, skipped } = readDeclared(settings, find);

  const outdated = inventory.filter((object) => {
    const entry = entryOf(stored.entries, object);
    const successor = wanted.find(({ name }) => find(name) === object);
    if (!entry && successor) requireUsable(object, successor);
    return entry !== undefined && !(successor && canKeep(entry.definition, successor));
  });
  const altered = wanted.flatMap(({ name, layout }) => {
    const table = find(name);
    if (!layout || !table || outdated.includes(table)) return [];
    const before = layoutIn(entryOf(stored.entries, table)?.definition ?? '');
    if (!before) skipped.push({ name: labelOf(table), reason: NOT_OURS });
    return [{ table, steps: alterSteps(table, before, layout) }];
  });
  // A column cannot be dropped while a view or an index reads it.
  const inTheWay = altered
    .filter(({ steps }) => steps.some(({ losesData }) => losesData))
    .flatMap(({ table }) => dependantsOf(stored, table).filter((each) => entryOf(stored.entries, each)));
  const doomed = withDependants(stored, [
    ...outdatedSubscriptions(settings, inventory),
    ...outdated,
    ...inTheWay,
  ]);

  const missing = wanted.filter(({ name }) => !find(name) || doomed.has(find(name)!));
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

  const changing = [
    ...missing,
    ...altered.filter((change) => change.steps.length > 0).map(({ table }) => table),
  ];
  const isInUse = steps.length > 0 || inventory.some((object) => object.schema === OWN_SCHEMA);
  return {
    groundwork: isInUse ? await planOwnSchema(database, inventory) : [],
    steps,
    skipped,
    replacements: missing.filter(
      ({ name, query, needs }) => query && find(name) && !changing.some((each) => needs.includes(each.name)),
    ),
  };
}

const NOT_OURS = 'Viewtide did not create this table, so it adds missing columns and compares nothing else.';

function canKeep(definition: string, successor: Wanted): boolean {
  const before = layoutIn(definition);
  return before && successor.layout
    ? canAlter(before, successor.layout)
    : definition === successor.definition;
}

/** A table of someone else's can serve, and so can an index, whose name vouches for its definition. */
function requireUsable(object: StoredObject, { type, layout }: Wanted): void {
  if (object.type === type && (layout || type === 'index')) return;
  throw new ConfigError(
    `The config declares the ${nounOf(type)} "${object.name}", but the ${object.type} ${labelOf(object)} exists, ` +
      'and Viewtide did not create it. Rename one of the two, or drop it yourself.',
  );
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
