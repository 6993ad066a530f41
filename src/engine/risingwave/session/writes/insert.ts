import type { Column, Relation } from '../../../../catalog/catalog.js';
import { columnsOf, conditionsOf, type Filter } from '../../../../plan/filter.js';
import type { InsertPlan } from '../../../../plan/write.js';
import type { Draft } from '../../../../sql/draft.js';
import { filterSql } from '../../../../sql/filter.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { columnList, columnSql } from '../../../../sql/operands.js';
import { invariant, RequestError } from '../../../../support/errors.js';
import type { TextRow } from '../../../../values/text-row.js';
import type { WrittenRow } from '../../../session.js';
import { unsupported } from '../../errors.js';
import { keyColumnsOf, storageOf } from '../../relation.js';
import { propose, type Proposal } from './proposal.js';
import { answerColumns, forbidden, store, toWrittenRows, type WriteContext } from './statement.js';

/** A longer statement may be committed in parts. */
const MAX_ATOMIC_ROWS = 8192;

export async function insert(context: WriteContext, plan: InsertPlan): Promise<WrittenRow[]> {
  const { relation } = plan;
  const { reader, read } = context;
  invariant(plan.onConflict === null, 'on_conflict is asked only of an engine that has it');
  if (plan.rows.length === 0) return [];
  if (plan.rows.length > MAX_ATOMIC_ROWS) {
    throw unsupported(
      `RisingWave commits at most ${MAX_ATOMIC_ROWS} inserted rows together. Send fewer a request.`,
    );
  }
  const proposal = await propose(read, plan);
  const verdicts = await reader.matches(relation, plan.check, proposal.columns, proposal.rows);
  if (verdicts.includes(false)) throw forbidden('insert', relation);

  const key = keyColumnsOf(relation);
  const compose = (draft: Draft): string => insertSql(draft, relation, proposal);
  if (key.length === 0)
    return toWrittenRows(reader, plan, await store(context, relation, answerColumns(plan), compose));

  if (context.isGuarded && storageOf(relation).overwrites) await requireOwnKeys(context, plan, proposal);
  const keys = only(proposal, key);
  const rows = await context.turns.take(
    relation.id,
    new Set(keys.rows.map((row) => JSON.stringify(row))),
    async () => {
      // RisingWave reports no duplicate key: it replaces the stored row or drops the new one, and says nothing.
      const [counts] = await read((draft) => clashSql(draft, relation, keys));
      if (Number(counts![0]) > 0 || Number(counts![1]) < keys.rows.length)
        throw keyViolation(relation, 'a row has this key already, so nothing was stored. Use another key.');
      await store(context, relation, [], compose);
      return read((draft) => storedSql(draft, relation, proposal, answerColumns(plan)));
    },
  );
  if (rows.length < proposal.rows.length) {
    throw keyViolation(
      relation,
      `another writer took or changed ${proposal.rows.length - rows.length} of its keys at the same moment. Any other rows were stored. Read them before you try again.`,
    );
  }
  return toWrittenRows(reader, plan, rows);
}

/**
 * Another server may store the same key between the look and the write. Where the later row wins, that is
 * safe only if a rule on the key alone makes every row with these keys the caller's own.
 */
async function requireOwnKeys({ reader }: WriteContext, plan: InsertPlan, proposal: Proposal): Promise<void> {
  const { relation } = plan;
  const key = keyColumnsOf(relation);
  const readsOnlyKey = (rule: Filter): boolean =>
    [...conditionsOf(rule)].some(({ kind }) => kind !== 'constant') &&
    columnsOf(rule).every((column) => key.includes(column));
  for (const rule of [plan.check, plan.visible].filter(readsOnlyKey)) {
    if (!(await reader.matches(relation, rule, proposal.columns, proposal.rows)).includes(false)) return;
  }
  throw unsupported(
    `An insert into "${relation.name}" could replace a row of someone else, because the table overwrites on a duplicate key. ` +
      'Create it with ON CONFLICT DO NOTHING, as "viewtide push" does, or put the columns of its access rule in its key.',
  );
}

function only({ columns, rows }: Proposal, kept: readonly Column[]): Proposal {
  const places = kept.map((column) => columns.indexOf(column));
  return { columns: kept, rows: rows.map((row): TextRow => places.map((place) => row[place] ?? null)) };
}

/** A FROM item with the columns `v0`, `v1`, … and `n`. */
function given(draft: Draft, alias: string, { columns, rows }: Proposal): string {
  return draft.dialect.table(
    draft,
    alias,
    columns.map(({ type }) => type),
    rows,
  );
}

function insertSql(draft: Draft, relation: Relation, proposal: Proposal): string {
  const alias = draft.alias();
  const names = proposal.columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const values = proposal.columns.map((_, index) => `${alias}.v${index}`).join(', ');
  return `INSERT INTO ${relation.id} (${names}) SELECT ${values} FROM ${given(draft, alias, proposal)}`;
}

/** FROM and WHERE for the stored rows, called `alias`, that have the keys of the given ones, called `mine`. */
function sameKeys(draft: Draft, relation: Relation, proposal: Proposal, mine: string, alias: string): string {
  const key = keyColumnsOf(relation);
  const equal = key.map(
    (column) => `${columnSql(alias, column)} = ${mine}.v${proposal.columns.indexOf(column)}`,
  );
  // The list lets the scan go straight to the keys, whichever join is chosen.
  const first = key.find(({ name }) => name === relation.primaryKey![0])!;
  const values = [...new Set(only(proposal, [first]).rows.map(([value]) => value!))];
  const listed = filterSql(draft, alias, { kind: 'in', column: first, values });
  return `FROM ${given(draft, mine, proposal)} JOIN ${relation.id} AS ${alias} ON ${equal.join(' AND ')} WHERE ${listed}`;
}

/** How many of the keys are taken, and how many differ from each other. */
function clashSql(draft: Draft, relation: Relation, keys: Proposal): string {
  const [mine, alias] = [draft.alias(), draft.alias()];
  const values = keys.columns.map((_, index) => `v${index}`).join(', ');
  const taken = `SELECT count(*) ${sameKeys(draft, relation, keys, mine, alias)}`;
  const distinct = `SELECT count(*) FROM (SELECT DISTINCT ${values} FROM ${given(draft, mine, keys)}) AS ${alias}`;
  return `SELECT (${taken}), (${distinct})`;
}

/** The proposed rows that were in fact stored, in their order. RETURNING would echo a dropped one too. */
function storedSql(draft: Draft, relation: Relation, proposal: Proposal, columns: readonly Column[]): string {
  const [mine, alias] = [draft.alias(), draft.alias()];
  const key = keyColumnsOf(relation);
  // As text, since not every type has equality.
  const same = proposal.columns.flatMap((column, index) =>
    key.includes(column)
      ? []
      : ` AND (${columnSql(alias, column)}::varchar IS NOT DISTINCT FROM ${mine}.v${index}::varchar)`,
  );
  const outputs = [...columnList(alias, columns), `${mine}.n`].join(', ');
  const source = sameKeys(draft, relation, proposal, mine, alias);
  return `SELECT ${outputs} ${source}${same.join('')} ORDER BY ${mine}.n`;
}

function keyViolation({ name, uniqueConstraints }: Relation, detail: string): RequestError {
  return new RequestError(
    'CONSTRAINT_VIOLATION',
    `The write violates the primary key of "${name}": ${detail}`,
    {
      extensions: { constraint: uniqueConstraints[0]?.name },
    },
  );
}
