import type { FuncCall } from 'libpg-query';
import type { Queryable } from '../../../driver.js';
import { findAll, names } from './syntax.js';

/** What the catalog says of the functions and operators in a query. */
export interface Functions {
  /** Why the result can change with no write. */
  readonly unsteady: string | null;
  /** Why nothing may be assumed of the query. */
  readonly unknown: string | null;
  isAggregate(call: FuncCall): boolean;
  returnsSet(call: FuncCall): boolean;
  isImmutable(call: FuncCall): boolean;
}

/** Built-in functions that are STABLE only for the time zone and the like, which upkeep holds still. */
const STEADY = new Set(
  `array_to_json array_to_string concat concat_ws date date_add date_part date_subtract date_trunc extract format
   generate_series json_agg json_build_array json_build_object json_object_agg jsonb_agg jsonb_build_array
   jsonb_build_object jsonb_object_agg length make_timestamptz overlaps phraseto_tsquery plainto_tsquery
   quote_literal quote_nullable row_to_json time timestamp timestamptz timezone to_char to_date to_json to_jsonb
   to_number to_timestamp to_tsquery to_tsvector ts_headline websearch_to_tsquery convert_from convert_to`.split(
    /\s+/,
  ),
);

// A name stands for all its overloads of that many arguments, so the worst of them decides.
const READ_FUNCTIONS = `
  SELECT bool_and(p.provolatile = 'i'), bool_or(p.provolatile = 'v'), bool_or(p.prokind = 'a'), bool_or(p.proretset),
    bool_and(call.schema = 'pg_catalog' OR (l.lanname IN ('c', 'internal') AND EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')))
  FROM ROWS FROM (jsonb_to_recordset($1::jsonb) AS (schema text, name text, arity int))
    WITH ORDINALITY AS call(schema, name, arity, place)
  JOIN pg_namespace n ON n.nspname = call.schema
  LEFT JOIN LATERAL (
    SELECT oid FROM pg_proc WHERE pronamespace = n.oid AND proname = call.name
      AND call.arity >= pronargs - pronargdefaults AND (call.arity <= pronargs OR provariadic <> 0)
    UNION ALL
    SELECT oprcode FROM pg_operator WHERE call.arity IS NULL AND oprnamespace = n.oid AND oprname = call.name
  ) overload ON true
  LEFT JOIN pg_proc p ON p.oid = overload.oid
  LEFT JOIN pg_language l ON l.oid = p.prolang
  GROUP BY call.place ORDER BY call.place`;

interface Call {
  readonly schema: string;
  readonly name: string;
  /** Null for an operator. */
  readonly arity: number | null;
}

/** `trees` must be printed by the database, so that only built-in names are unqualified. */
export async function readFunctions(db: Queryable, trees: unknown): Promise<Functions> {
  const operators = findAll('A_Expr', trees)
    .map((expression) => names(expression.name))
    .filter((parts) => parts.length > 1)
    .map(([schema, name]): Call => ({ schema: schema!, name: name!, arity: null }));
  const calls = [...findAll('FuncCall', trees).map(toCall), ...operators];
  const { rows } = await db.query(READ_FUNCTIONS, [JSON.stringify(calls)]);

  const facts = calls.map((call, index) => {
    const [immutable, volatile, aggregate, set, trusted] = rows[index]!.map((value) => value === 't');
    const steady = immutable || (!volatile && call.schema === 'pg_catalog' && STEADY.has(call.name));
    return { id: JSON.stringify(call), name: call.name, immutable, steady, aggregate, set, trusted };
  });
  const factsOf = (call: FuncCall): (typeof facts)[number] | undefined =>
    facts.find(({ id }) => id === JSON.stringify(toCall(call)));
  const unsteady = facts.find(({ steady }) => !steady);
  const unknown = facts.find(({ trusted }) => !trusted);
  const readsClock = findAll('SQLValueFunction', trees).length > 0;
  return {
    unsteady: unsteady
      ? `it calls ${unsteady.name}()`
      : readsClock
        ? 'it reads the clock or the session'
        : null,
    unknown: unknown ? `it calls ${unknown.name}(), which is not built in` : null,
    isAggregate: (call) => call.over === undefined && factsOf(call)?.aggregate === true,
    returnsSet: (call) => factsOf(call)?.set === true,
    isImmutable: (call) => factsOf(call)?.immutable === true,
  };
}

function toCall(call: FuncCall): Call {
  const parts = names(call.funcname);
  const ordered = call.agg_within_group ? (call.agg_order?.length ?? 0) : 0;
  return {
    schema: parts.at(-2) ?? 'pg_catalog',
    name: parts.at(-1)!,
    arity: (call.args?.length ?? 0) + ordered,
  };
}
