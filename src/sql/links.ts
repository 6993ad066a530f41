import type { Column, Relation } from '../catalog/catalog.js';
import type { ScalarFamily, SqlType } from '../catalog/sql-type.js';
import type { Join } from '../plan/filter.js';
import { columnSql, comparable, operator } from './operands.js';
import { familyOf } from './types.js';

const KINSHIP: Partial<Record<ScalarFamily, string>> = {
  int: 'number',
  bigint: 'number',
  numeric: 'number',
  float: 'number',
  text: 'text',
  date: 'moment',
  timestamp: 'moment',
  timestamptz: 'moment',
};

function areKin(left: SqlType, right: SqlType): boolean {
  const [first, second] = [left, right].map((type) => KINSHIP[familyOf(type) ?? 'other']);
  return first !== undefined && first === second;
}

/** The collation to name, where the two sides would otherwise disagree or lose one that affects equality. */
function collationFor(inner: Column, outer: Column): string | null {
  if (outer.collation === null || outer.collation === inner.collation) return null;
  return inner.collation ?? (outer.equalByText ? null : outer.collation);
}

/** Does the row `alias` belong to the parent whose `outer` column has the value `outerSql`? */
export function linkCondition(alias: string, { inner, outer }: Join['on'][number], outerSql: string): string {
  const left = comparable({ sql: columnSql(alias, inner), type: inner.type }, 'equality');
  const right = comparable({ sql: outerSql, type: outer.type }, 'equality');
  const collation = collationFor(inner, outer);
  const collate = collation === null ? '' : ` COLLATE ${collation}`;
  if (left.type.sql === right.type.sql)
    return `${left.sql} ${operator('=', left.type)} ${right.sql}${collate}`;
  if (areKin(left.type, right.type)) return `${left.sql} = ${right.sql}${collate}`;
  // A link from the config may join any two types, such as a uuid and its text.
  return `${left.sql}::text = ${right.sql}::text${collate}`;
}

/** Can an index find the rows of one parent? */
export function hasIndexOn(relation: Relation, on: Join['on']): boolean {
  // Between other types, the comparison may cast the indexed column.
  const usable = on.every(({ inner, outer }) => areAlike(inner, outer));
  const leads = (index: readonly string[]): boolean =>
    on.every(({ inner }) => index.slice(0, on.length).includes(inner.name));
  return usable && (relation.indexes ?? []).some(leads);
}

/** Are two linked rows in one group of GROUP BY exactly when they have the same parents? */
export function groupsByParent(on: Join['on']): boolean {
  return on.every(
    ({ inner, outer }) =>
      inner.collation === outer.collation && inner.type.comparison === 'order' && areAlike(inner, outer),
  );
}

const INTERCHANGEABLE = [
  ['int2', 'int4', 'int8'],
  ['text', 'varchar'],
];

function areAlike({ type: left }: Column, { type: right }: Column): boolean {
  return (
    left.sql === right.sql ||
    INTERCHANGEABLE.some((names) => names.includes(left.name) && names.includes(right.name))
  );
}
