import { loadModule, parseSync } from 'libpg-query';
import type { Json } from '../../support/clients.js';
import type { CatalogObject } from './objects.js';
import { Refusal } from './refusal.js';

await loadModule();

const spelling = (node: Json) =>
  JSON.stringify(node, (key, value) => (key === 'location' ? undefined : value));
const lastName = (node: Json) => node.ColumnRef?.fields.at(-1).String?.sval;

/**
 * The key that RisingWave would give a materialized view: its ORDER BY, then its groups or the keys of its
 * inputs. What the query does not select becomes a hidden column.
 */
export function viewTraits(query: string, { columns, uses }: CatalogObject) {
  const select: Json = (parseSync(query).stmts![0]!.stmt as Json).SelectStmt;
  const targets: Json[] = (select.targetList ?? []).map(({ ResTarget }: Json) => ResTarget);
  if (targets.some(({ name, val }) => !name && !val.ColumnRef && !val.FuncCall))
    throw new Refusal('An alias must be specified for an expression');

  const named = (name: string) => columns.find((column) => column.name === name)?.name;
  const output = (node: Json, index: number) =>
    columns[node.A_Const?.ival?.ival - 1]?.name ??
    named(lastName(node)) ??
    columns[targets.findIndex(({ val }) => spelling(val) === spelling(node))]?.name ??
    `$expr${index}`;
  const isAggregate = /"sval":"(count|sum|avg|min|max)"/.test(spelling(targets));
  const inputKeys = uses.flatMap((input) =>
    input.key.map((name) => (uses.length === 1 && named(name)) || `${input.name}.${name}`),
  );
  const order = (select.sortClause ?? []).map(({ SortBy }: Json, index: number) =>
    output(SortBy.node, index),
  );
  const rest = select.groupClause?.map(output) ?? (isAggregate ? [] : inputKeys);
  return {
    key: [...new Set<string>([...order, ...rest])],
    isAppendOnly:
      !isAggregate && !select.groupClause && !select.limitCount && uses.every((input) => input.isAppendOnly),
  };
}
