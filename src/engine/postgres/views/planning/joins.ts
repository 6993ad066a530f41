import type { Node, SelectStmt } from 'libpg-query';
import { qualify, quoteIdentifier } from '../../../../sql/identifiers.js';
import type { Input } from '../view-plan.js';
import type { SourceTable } from './source-tables.js';
import { as, findAll, names, parseExpression, printExpression, Unproved } from './syntax.js';

export interface Join {
  readonly source: SourceTable;
  readonly alias: string;
  readonly left: boolean;
  readonly on: Node | undefined;
}

export interface TableColumn {
  readonly join: Join;
  readonly column: string;
}

/** FROM as a chain, in which each table is joined to all those before it. */
export function readJoins(select: SelectStmt, sources: readonly SourceTable[]): Join[] {
  const joins: Join[] = [];
  const table = (node: Node | undefined): Pick<Join, 'source' | 'alias'> => {
    const range = as('RangeVar', node);
    if (!range) throw new Unproved('it has a join or a subquery nested in a join');
    const source = sources.find((each) => each.table === qualify(range.schemaname ?? '', range.relname!));
    if (!source || !range.inh || range.alias?.colnames) {
      throw new Unproved(`it reads ${range.relname} with ONLY or under other column names`);
    }
    return { source, alias: range.alias?.aliasname ?? range.relname! };
  };
  const add = (node: Node | undefined): void => {
    const join = as('JoinExpr', node);
    if (!join) return void joins.push({ ...table(node), left: false, on: undefined });
    if (join.alias) throw new Unproved('it gives a join an alias');
    if (join.jointype !== 'JOIN_INNER' && join.jointype !== 'JOIN_LEFT') {
      throw new Unproved('it has a RIGHT or FULL join');
    }
    const start = joins.length;
    add(join.larg);
    const right = table(join.rarg);
    const on = join.usingClause
      ? spellOutUsing(names(join.usingClause), joins.slice(start), right.alias)
      : join.quals;
    joins.push({ ...right, left: join.jointype === 'JOIN_LEFT', on });
  };
  select.fromClause?.forEach(add);
  if (joins.length === 0) throw new Unproved('it reads no table');
  return joins;
}

function spellOutUsing(columns: readonly string[], before: readonly Join[], alias: string): Node {
  const equalities = columns.map((column) => {
    const owner = before.find(({ source }) => source.columns.includes(column));
    if (!owner) throw new Unproved('it has a USING clause that Viewtide cannot follow');
    return `${qualify(owner.alias, column)} = ${quoteIdentifier(alias)}.${quoteIdentifier(column)}`;
  });
  return parseExpression(equalities.join(' AND '));
}

/** The stored column that `node` is, if it is one. */
export function asColumn(node: Node | undefined, joins: readonly Join[]): TableColumn | undefined {
  const parts = names(as('ColumnRef', node)?.fields);
  const column = parts.at(-1);
  const join =
    parts.length === 1 && joins.length === 1 ? joins[0] : joins.find(({ alias }) => alias === parts.at(-2));
  return column !== undefined && join?.source.columns.includes(column) ? { join, column } : undefined;
}

/** The pairs of columns that `condition` requires to be equal, each pair in both orders. */
export function equalColumns(
  condition: Node | undefined,
  joins: readonly Join[],
): [TableColumn, TableColumn][] {
  const logic = as('BoolExpr', condition);
  if (logic?.boolop === 'AND_EXPR') return logic.args!.flatMap((part) => equalColumns(part, joins));
  const comparison = as('A_Expr', condition);
  if (comparison?.kind !== 'AEXPR_OP' || names(comparison.name).at(-1) !== '=') return [];
  const [a, b] = [comparison.lexpr, comparison.rexpr].map((side) => asColumn(withoutTextCast(side), joins));
  return a && b && a.join !== b.join
    ? [
        [a, b],
        [b, a],
      ]
    : [];
}

/** The database compares varchar columns as text. */
function withoutTextCast(node: Node | undefined): Node | undefined {
  const cast = as('TypeCast', node);
  return cast && names(cast.typeName?.names).join('.') === 'text' ? cast.arg : node;
}

export function toInput(select: SelectStmt, joins: readonly Join[]): Input {
  const strange = findAll('ColumnRef', select).find((ColumnRef) => !asColumn({ ColumnRef }, joins));
  if (strange)
    throw new Unproved(`it reads ${names(strange.fields).join('.')}, which is not a stored column`);
  const print = (condition: Node | undefined): string => (condition ? printExpression(condition) : 'true');
  return {
    tables: joins.map(({ source, alias, left, on }) => ({ table: source.table, alias, left, on: print(on) })),
    where: print(select.whereClause),
  };
}
