import { type ColumnDef, type Constraint, type CreateStmt, parseSync, scanSync } from 'libpg-query';
import { ConfigError } from '../../../support/errors.js';
import { as, names } from '../views/planning/syntax.js';

/** A column's entry in the config, taken apart. Every text is a piece of that entry, without comments. */
export interface ColumnDefinition {
  readonly sql: string;
  /** With a serial type as the integer that it stands for. */
  readonly type: string;
  readonly typeName: string;
  /** Length, or precision and scale. */
  readonly modifiers: readonly number[];
  readonly serial: boolean;
  readonly notNull: boolean;
  /** The whole clause, from DEFAULT on. */
  readonly default: string | null;
  /** Those with no name, which `push` can add and drop. */
  readonly constraints: Readonly<Record<'unique' | 'check' | 'references', readonly string[]>>;
  /** Everything else: COLLATE, GENERATED, PRIMARY KEY, a named constraint. */
  readonly rest: string;
  readonly referencedTables: readonly string[];
}

const SERIALS = new Map([
  ['smallserial', 'int2'],
  ['serial2', 'int2'],
  ['serial', 'int4'],
  ['serial4', 'int4'],
  ['bigserial', 'int8'],
  ['serial8', 'int8'],
]);
const BEFORE = 'CREATE TABLE t (c ';

/** Only what passes here may be put into a statement. `place` names the column for an error. */
export function parseColumn(place: string, text: string): ColumnDefinition {
  const statement = `${BEFORE}${text}\n)`;
  const column = parseAlone(place, text, statement);
  const piece = pieceReader(statement);
  // DEFERRABLE and its kin are parsed as constraints of their own, and belong to the one before.
  const constraints = (column.constraints ?? [])
    .map((node) => as('Constraint', node)!)
    .filter(({ contype }) => !contype!.startsWith('CONSTR_ATTR_'));
  const starts = [...constraints, column.collClause ?? {}].flatMap(({ location }) => location ?? []);
  const from = (start: number): string => piece(start, Math.min(...starts.filter((other) => other > start)));
  const taken = new Set<Constraint>();
  const take = (contype: Constraint['contype']): string[] =>
    constraints
      .filter((each) => each.contype === contype && each.conname === undefined && taken.add(each))
      .map(({ location }) => from(location!));

  const typeName = names(column.typeName!.names).at(-1)!;
  const integer = SERIALS.get(typeName);
  take('CONSTR_NULL');
  return {
    sql: piece(BEFORE.length, Infinity),
    type: integer ?? from(BEFORE.length),
    typeName,
    modifiers: (column.typeName!.typmods ?? []).map((node) => as('A_Const', node)?.ival?.ival ?? 0),
    serial: integer !== undefined,
    notNull: take('CONSTR_NOTNULL').length > 0,
    default: take('CONSTR_DEFAULT')[0] ?? null,
    constraints: {
      unique: take('CONSTR_UNIQUE'),
      check: take('CONSTR_CHECK'),
      references: take('CONSTR_FOREIGN'),
    },
    rest: [
      ...constraints.filter((each) => !taken.has(each)),
      ...(column.collClause ? [column.collClause] : []),
    ]
      .map(({ location }) => from(location!))
      .join(' '),
    referencedTables: constraints.flatMap(({ pktable }) => pktable?.relname ?? []),
  };
}

function parseAlone(place: string, text: string, statement: string): ColumnDef {
  const fail = (problem: string): never => {
    throw new ConfigError(
      `${place} ${problem}. Give one SQL type with its constraints, such as "text not null".`,
    );
  };
  if (text.includes('\0')) fail('has a NUL character');
  let statements;
  try {
    statements = parseSync(statement).stmts ?? [];
  } catch (error) {
    return fail(`is not valid SQL: ${(error as Error).message}`);
  }
  const {
    tableElts = [],
    relation: _,
    oncommit,
    ...more
  }: CreateStmt = as('CreateStmt', statements[0]?.stmt) ?? {};
  const alone = statements.length === 1 && tableElts.length === 1 && Object.keys(more).length === 0;
  const column = alone && oncommit === 'ONCOMMIT_NOOP' ? as('ColumnDef', tableElts[0]) : undefined;
  return column ?? fail('holds more than one column');
}

/** Gives the tokens between two byte offsets. Keywords come in lower case, so respelling one is no change. */
function pieceReader(statement: string): (start: number, end: number) => string {
  const bytes = Buffer.from(statement);
  const tokens = scanSync(statement)
    .tokens.filter(({ tokenName }) => tokenName !== 'SQL_COMMENT' && tokenName !== 'C_COMMENT')
    .slice(0, -1);
  return (start, end) =>
    tokens
      .filter((token) => token.start >= start && token.start < end)
      .map((token, index, kept) => {
        const text = bytes.subarray(token.start, token.end).toString();
        const gap = index > 0 && kept[index - 1]!.end < token.start ? ' ' : '';
        return gap + (token.keywordKind === 0 ? text : text.toLowerCase());
      })
      .join('');
}
