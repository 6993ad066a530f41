import type { Column, Liveness, Relation } from '../../../catalog/catalog.js';
import type { Settings } from '../../../config/settings.js';
import { familyOf } from '../../../sql/types.js';
import type { StoredRelation } from '../relation.js';
import { sqlNameOf, type StoredObject } from './inventory.js';
import { subscriptionOf, whyNoLog } from './subscriptions.js';
import { readTableDefinition } from './table-definition.js';
import { canBeSent, parseType } from './types.js';
import { vectorIndexesOf } from './vector-indexes.js';
import { readViewDefinition } from './view-definition.js';

export interface Comments {
  readonly relation: string | null;
  readonly columns: ReadonlyMap<string, string | null>;
}

interface Context {
  readonly settings: Settings;
  readonly inventory: readonly StoredObject[];
  readonly isShared: boolean;
  /** The positions of the key's columns. */
  readonly keyOrder: readonly number[];
  readonly comments: Comments;
}

const EQUAL_BY_TEXT = new Set(['int', 'bigint', 'text', 'boolean']);

export function toRelation(object: StoredObject, context: Context): StoredRelation {
  const { schema, name, type } = object;
  const { settings, inventory, comments } = context;
  const table = type === 'table' ? readTableDefinition(object.definition) : null;
  const isDeclared =
    type === 'materialized view' && schema === settings.schemas[0] && Object.hasOwn(settings.views, name);

  const columns = object.columns
    .filter(({ isHidden }) => !isHidden)
    .map((stored): Column => {
      const sqlType = parseType(stored.dataType, { schema, name: `${name}_${stored.name}` });
      const insertable = !stored.isGenerated && canBeSent(sqlType);
      return {
        name: stored.name,
        type: sqlType,
        description: comments.columns.get(stored.name) ?? null,
        nullable: stored.isNullable,
        hasDefault: table?.defaults.some(([column]) => column === stored.name) ?? false,
        insertable,
        updatable: insertable && !stored.isKey,
        collation: null,
        equalByText: EQUAL_BY_TEXT.has(familyOf(sqlType) ?? ''),
        // A column that is dropped and added again goes to the end.
        version: `${stored.position} ${stored.dataType}`,
      };
    });

  const view = isDeclared ? readViewDefinition(object.definition, columns) : null;
  const storedKey = storedKeyOf(object, context.keyOrder);
  // The stored key of a view begins with its ORDER BY, which is not what tells its rows apart.
  const groups = view?.groups?.map((column) => column.name);
  const groupKey = groups?.every((group) => storedKey?.includes(group)) ? groups : null;

  const obstacle = whyNoLog(object) ?? (context.isShared ? SHARED : null);
  const subscription = obstacle === null ? subscriptionOf(inventory, object) : null;
  const takesWrites = table !== null && !table.isReplica;
  const changeable = takesWrites && !object.isAppendOnly;
  return {
    id: sqlNameOf(object),
    schema,
    name,
    kind: type as Relation['kind'],
    description: comments.relation,
    columns,
    primaryKey: (isDeclared ? settings.views[name]!.key : null) ?? groupKey ?? storedKey,
    uniqueConstraints: table && storedKey ? [{ name: `${name}_pkey`, columns: storedKey }] : [],
    foreignKeys: [],
    vectorIndexes: vectorIndexesOf(inventory, object),
    defaultOrder: view?.order ?? [],
    writable: { insert: takesWrites, update: changeable, delete: changeable },
    liveness: subscription ? { kind: 'log', detail: 'A subscription cursor.' } : polled(obstacle),
    version: `${object.id} ${subscription?.id ?? ''}`,
    storage: {
      subscription,
      overwrites: table !== null && !table.keepsFirst,
      canReturn: !object.columns.some(({ isGenerated }) => isGenerated),
      defaults: table?.defaults ?? [],
    },
  };
}

const SHARED =
  'another database of the cluster has tables, and then a snapshot has no exact place in the log';

function polled(obstacle: string | null): Liveness {
  const reason = obstacle ?? 'it has no subscription; "viewtide push" creates one unless "live" is false';
  return { kind: 'poll', detail: `Polled every second, because ${reason}.` };
}

/** The visible part of a key that has a hidden part identifies no row. */
function storedKeyOf({ columns }: StoredObject, order: readonly number[]): string[] | null {
  const key = columns.filter(({ isKey }) => isKey);
  if (key.length === 0 || key.some(({ isHidden }) => isHidden)) return null;
  return key.sort((a, b) => order.indexOf(a.position) - order.indexOf(b.position)).map(({ name }) => name);
}
