// What PostgreSQL would run and RisingWave does not. Each entry follows RisingWave's parser or binder.
import { notImplemented, Panic, Refusal } from './refusal.js';
import { masked } from './statement.js';
import type { Row } from './wire.js';

const LACKING: [RegExp, string][] = [
  [/\b(LIMIT|OFFSET|FETCH FIRST)\s+\$/i, 'a parameter as LIMIT or OFFSET'],
  [/\bWITH RECURSIVE\b|\bAS (NOT )?MATERIALIZED\b|\bFOR (UPDATE|SHARE)\b/i, 'this clause'],
  [/\bOPERATOR\(|(?<!~)~\*/i, 'this operator'],
  [/\bCOLLATE\b/i, 'a collation'],
  [/\bunnest\([^()]*,/i, 'unnest of several arrays'],
  [/\bANY \([^)]*\[\]\[\]|\bANY \(SELECT/i, 'this operand of ANY'],
  [/::(uuid|json|char|timetz|name|oid|xid8?|vector(?!\()|(varchar|numeric)\()(?!\w)/i, 'this type'],
  [
    /\b(to_json|row_to_json|json_\w+|set_config|statement_timestamp|clock_timestamp|ntile|nextval)\(/i,
    'this function',
  ],
  [/\bpg_(?!catalog\.pg_constraint\b|constraint\b|sleep\b)\w+/i, "this part of PostgreSQL's catalog"],
  [/\b(row_number|rank|dense_rank)\(\) OVER \((?![^()]*ORDER BY)/i, 'a rank function without ORDER BY'],
  [/\bAS "?_(rw_|row_id)/i, 'a reserved column name'],
  [/\bIS (NOT )?DISTINCT FROM [^()]*\b(AND|OR)\b/i, 'IS DISTINCT FROM that would swallow what follows'],
  [/\bON (?:(?!\bWHERE\b)[^()])*\(SELECT/i, 'a subquery in a join condition'],
];

const LACKING_IN_WRITES: [RegExp, string][] = [
  [
    /^(INSERT INTO|UPDATE|DELETE FROM) \S+ (AS |(?!SET|WHERE|VALUES|SELECT|RETURNING)\w)/i,
    'an alias of the target',
  ],
  [/\bON CONFLICT\b/i, 'ON CONFLICT in a statement'],
  [/^INSERT .*\bDEFAULT\b/is, 'DEFAULT among the values'],
  [/^UPDATE [^(]*\bFROM\b|^DELETE [^(]*\bUSING\b/i, 'a second table in a write'],
];

const ISO_INTERVAL = /^P\d+Y\d+M\d+DT\d+H\d+M\d+(\.\d+)?S$/;

export function checkQuery(sql: string, values: Row) {
  const code = masked(sql);
  const rules = /^(INSERT|UPDATE|DELETE)/i.test(code) ? [...LACKING, ...LACKING_IN_WRITES] : LACKING;
  const lack = rules.find(([pattern]) => pattern.test(code));
  if (lack) throw notImplemented(lack[1]);
  if (/^WITH\b.*\b(INSERT|UPDATE|DELETE)\b/is.test(code)) throw notImplemented('a write within WITH');

  const used = new Set<number>();
  for (const [, number, type] of code.matchAll(/\$(\d+)(?:::(\w+))?/g)) {
    const value = values[Number(number) - 1];
    if (value === undefined) throw new Panic('Panicked when handling the request: index out of bounds');
    if (type === undefined) throw new Refusal(`The stand-in infers no types: cast $${number}`);
    if (value !== null) checkValue(type, value);
    used.add(Number(number));
  }
  const gap = values.findIndex((_, index) => !used.has(index + 1));
  if (gap >= 0) throw new Refusal(`Cannot infer the type of the parameter ${gap + 1}.`);
}

function checkValue(type: string, value: string) {
  if (type === 'map') throw new Refusal('map from text is not supported');
  if (type === 'struct' && value.includes('"'))
    throw new Refusal('The stand-in refuses quotes that a struct would keep');
  const items = value.startsWith('{') ? (value.match(/(?<=[{,]")[^"]+(?="[,}])/g) ?? []) : [value];
  for (const item of items) {
    if (type === 'numeric' && /^-?\d{30}/.test(item)) throw new Refusal('Failed to parse');
    if (type === 'timestamptz' && !/(Z|[+-]\d\d(:?\d\d)?)$/.test(item))
      throw new Refusal("Can't cast string to timestamp with time zone");
    if (
      type === 'interval' &&
      (item.startsWith('P') ? !ISO_INTERVAL.test(item) : /week|milli|micro|\.\d+ ?[a-z]/.test(item))
    )
      throw new Refusal(`Invalid interval: ${item}`);
  }
}

export function checkColumns(list: string) {
  const code = masked(list);
  if (/\b(small|big)?serial\b/i.test(code)) throw new Refusal('Column type SERIAL is not supported');
  const lack =
    /\b(uuid|json|timetz|char|(varchar|numeric)\s*\(|unique|check|references|generated)(?!\w)/i.exec(code);
  if (lack) throw notImplemented(lack[0]);
}
