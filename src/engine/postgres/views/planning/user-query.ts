import { hasSqlDetails, parseSync, type SelectStmt } from 'libpg-query';
import { ConfigError } from '../../../../support/errors.js';
import { as, findAll, walk } from './syntax.js';

const WRITES = ['InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt', 'LockingClause'];

/** Only what passes here may be put into a statement. */
export function parseViewQuery(name: string, query: string): SelectStmt {
  const fail = (problem: string): never => {
    throw new ConfigError(`View "${name}" ${problem}`);
  };
  if (query.includes('\0')) fail('has a NUL character in its query.');
  let statements;
  try {
    statements = query.trim() === '' ? [] : (parseSync(query).stmts ?? []);
  } catch (error) {
    return fail(`is not valid SQL: ${(error as Error).message}${placeOf(error, query)}.`);
  }
  const select = statements.length === 1 ? as('SelectStmt', statements[0]!.stmt) : undefined;
  if (!select) return fail('must be exactly one SELECT statement.');
  if (select.intoClause || [...walk(select)].some(([tag]) => WRITES.includes(tag))) {
    fail('must only read: take out INTO, FOR UPDATE or FOR SHARE, and any statement that writes.');
  }
  return select;
}

function placeOf(error: unknown, query: string): string {
  if (!hasSqlDetails(error) || !query.includes('\n')) return '';
  const before = Array.from(query).slice(0, error.sqlDetails?.cursorPosition);
  return `, on line ${before.filter((character) => character === '\n').length + 1} of its query`;
}

/** The relations that `tree` names, less those that its WITH clauses define. */
export function tablesNamedIn(tree: unknown): { schema: string | undefined; name: string }[] {
  const local = findAll('CommonTableExpr', tree);
  // In `WITH t AS (SELECT … FROM t)`, the inner name is a table, unless the clause is recursive.
  const isLocal = (range: object, name: string): boolean =>
    local.some(({ ctename, ctequery }) => {
      if (ctename !== name) return false;
      return as('SelectStmt', ctequery)?.larg !== undefined || !findAll('RangeVar', ctequery).includes(range);
    });
  return findAll('RangeVar', tree)
    .filter((range) => range.schemaname !== undefined || !isLocal(range, range.relname!))
    .map((range) => ({ schema: range.schemaname, name: range.relname! }));
}
