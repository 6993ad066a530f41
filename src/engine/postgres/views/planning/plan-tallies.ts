import type { FuncCall, Node, SelectStmt } from 'libpg-query';
import { TALLIES } from '../tallies.js';
import type { TallyStrategy } from '../view-plan.js';
import { aggregatesOf } from './clauses.js';
import type { ResultColumn } from './describe.js';
import type { Functions } from './functions.js';
import { outputNames } from './outputs.js';
import {
  as,
  indexOfNode,
  names,
  parseExpression,
  parseSelect,
  printExpression,
  rewrite,
  targetsOf,
} from './syntax.js';

export interface TallyPlan extends Pick<TallyStrategy, 'groups' | 'sums'> {
  /** The query, reading tallies instead of its tables. */
  readonly finish: SelectStmt;
  /** It keeps each distinct value of some aggregate's argument, and so recomputes a touched group. */
  readonly keepsValues: boolean;
}

/** Floats are missing: their sums round, so what is subtracted is not what was added. */
const EXACT_NUMBERS = ['int2', 'int4', 'int8', 'numeric'];
const IGNORE_REPEATS = ['min', 'max', 'bool_and', 'bool_or', 'every', 'bit_and', 'bit_or'];
const ONE_SPELLING = [
  'bool',
  'date',
  'enum',
  'int2',
  'int4',
  'int8',
  'text',
  'timestamp',
  'timestamptz',
  'uuid',
];

/** Null where an aggregate needs the rows themselves. */
export async function planTallies(
  select: SelectStmt,
  scope: readonly Node[],
  functions: Functions,
  typesOf: (expressions: readonly string[]) => Promise<ResultColumn[]>,
): Promise<TallyPlan | null> {
  const aggregates = aggregatesOf(select, functions);
  const summed = aggregates.filter((call) => isPlain(call, 'sum', 'avg'));
  const summedTypes = await typesOf(summed.map((call) => printExpression(call.args![0]!)));
  const typeOf = (call: FuncCall): string => summedTypes[summed.indexOf(call)]?.builtIn ?? '';
  const adds = (call: FuncCall): boolean => isPlain(call, 'count') || EXACT_NUMBERS.includes(typeOf(call));
  if (!aggregates.every((call) => adds(call) || ignoresRepeats(call))) return null;

  const groups: string[] = [];
  const sums: { sql: string; loose: boolean }[] = [];
  const group = (sql: string): string =>
    `tally.g${groups.includes(sql) ? groups.indexOf(sql) : groups.push(sql) - 1}`;
  const sum = (sql: string, loose: boolean): number => {
    const index = sums.findIndex((each) => each.sql === sql);
    return index >= 0 ? index : sums.push({ sql, loose }) - 1;
  };

  const fromTallies = (call: FuncCall): Node => {
    const filter = call.agg_filter && printExpression(call.agg_filter);
    const filtered = (sql: string): string => (filter ? `(CASE WHEN ${filter} THEN ${sql} END)` : sql);
    const argument = call.args?.[0] && printExpression(call.args[0]);
    if (!adds(call)) {
      const args = [parseExpression(group(filtered(argument!)))];
      return { FuncCall: { ...call, args, agg_filter: filter ? parseExpression(group(filter)) : undefined } };
    }
    if (isPlain(call, 'count')) {
      const one = filtered(argument ? `num_nonnulls(${argument})` : '1');
      return parseExpression(`coalesce(sum(tally.${one === '1' ? 'n' : `s${sum(one, false)}`}), 0)::bigint`);
    }
    const slot = sum(filtered(argument!), typeOf(call) === 'numeric');
    const total = `sum(tally.s${slot} + tally.z${slot})`;
    if (isPlain(call, 'avg'))
      return parseExpression(`${total} / sum(tally.n) FILTER (WHERE tally.z${slot} IS NOT NULL)`);
    return parseExpression(['int2', 'int4'].includes(typeOf(call)) ? `${total}::bigint` : total);
  };

  const grouping = [...(select.groupClause ?? [])];
  const replace = (node: Node): Node | undefined => {
    const call = as('FuncCall', node);
    if (call && aggregates.includes(call)) return fromTallies(call);
    if (indexOfNode(grouping, node) < 0) {
      if (!('ColumnRef' in node)) return undefined;
      // An ungrouped column follows from a grouped primary key, so grouping by it changes nothing.
      grouping.push(node);
    }
    return parseExpression(group(printExpression(node)));
  };
  const scoped = scope.map(printExpression);
  scoped.forEach(group);
  const { havingClause, windowClause, distinctClause, sortClause } = select;
  const late = rewrite({ havingClause, windowClause, distinctClause, sortClause }, replace);
  const targetList = targetsOf(select).map(({ val }, index) => ({
    ResTarget: { name: outputNames(select)[index]!, val: rewrite(val, replace) },
  }));
  const grouped = grouping.map((node) => parseExpression(group(printExpression(node))));
  const groupClause = grouped.length > 0 ? grouped : undefined;

  const groupTypes = await typesOf(groups);
  return {
    groups: groups.map((sql, index) => {
      const { builtIn, collate } = groupTypes[index]!;
      return {
        sql,
        scope: scoped.includes(sql),
        loose: collate !== '' || !ONE_SPELLING.includes(builtIn ?? ''),
      };
    }),
    sums,
    finish: { ...parseSelect(`SELECT FROM ${TALLIES} tally`), ...late, targetList, groupClause },
    keepsValues: !aggregates.every(adds),
  };
}

function isPlain(call: FuncCall, ...builtIns: string[]): boolean {
  return !call.agg_distinct && !call.agg_order && builtIns.includes(names(call.funcname).join('.'));
}

function ignoresRepeats(call: FuncCall): boolean {
  return (
    call.args?.length === 1 &&
    // No column can hold an anonymous row.
    !('RowExpr' in call.args[0]!) &&
    !call.agg_order &&
    (call.agg_distinct === true || isPlain(call, ...IGNORE_REPEATS))
  );
}
