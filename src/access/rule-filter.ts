import type { Column } from '../catalog/catalog.js';
import type { Entity, Link } from '../catalog/model.js';
import { labelOf } from '../catalog/naming/namespace.js';
import type { SqlType } from '../catalog/sql-type.js';
import { anyOf, conditionsOf, type Filter, type Ordering } from '../plan/filter.js';
import { ConfigError, RequestError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { encode } from '../values/encode.js';
import type { Claims } from './caller.js';
import { fillClaims, usesClaims } from './claims.js';
import { not, operators } from './operators.js';
import { readWhere } from './where.js';

/** Matches nothing, also under `not`. */
export const unknown: Filter = { kind: 'constant', value: null };

export const presentTime = 'now()';

/** A rule's `where` for one caller. A fault of the rule throws whatever the claims, and a claim never does. */
export function ruleFilter(entity: Entity, where: unknown, path: string, claims: Claims): Filter {
  return readWhere<{ column: Column }>(entity, where, path, {
    member,
    compare: ({ column }, operator, operand, place) => compare(column, operator, operand, place, claims),
    through,
    error: (message) => new ConfigError(message),
    needsConditions: true,
  });
}

/** A rule may name a column as the database does or as the API does, omitted ones too. */
export function ruleColumn(
  entity: Entity,
  name: string,
  path: string,
  otherNames: readonly string[] = [],
): Column {
  const column = columnNamed(entity, name);
  if (column) return column;
  const known = [...entity.relation.columns, ...entity.fields].map((candidate) => candidate.name);
  const what = otherNames.length > 0 ? 'column or link' : 'column';
  throw new ConfigError(
    `${path}: "${labelOf(entity.relation)}" has no ${what} "${name}".${didYouMean(name, [...known, ...otherNames])}`,
  );
}

export function isMoment(type: SqlType): boolean {
  return type.kind === 'scalar' && ['timestamptz', 'timestamp', 'date'].includes(type.family);
}

/** Runs `convert` on a value of the config with its claims filled in. Undefined where a claim is missing or does not fit. */
export function withClaims<T>(
  value: unknown,
  claims: Claims,
  path: string,
  convert: (value: unknown) => T,
): T | undefined {
  const filled = fillClaims(value, claims);
  if (filled === undefined && usesClaims(value)) return undefined;
  try {
    return convert(filled);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    if (usesClaims(value)) return undefined;
    throw new ConfigError(`${path}: ${error.message}`);
  }
}

function columnNamed(entity: Entity, name: string): Column | undefined {
  return (
    entity.relation.columns.find((column) => column.name === name) ?? entity.fieldByName.get(name)?.column
  );
}

function member(entity: Entity, name: string, path: string): { column: Column } | Link {
  const links = [...entity.links, ...entity.hiddenLinks];
  const link = columnNamed(entity, name) ? undefined : links.find((candidate) => candidate.name === name);
  return (
    link ?? {
      column: ruleColumn(
        entity,
        name,
        path,
        links.map((candidate) => candidate.name),
      ),
    }
  );
}

function compare(column: Column, operator: string, operand: unknown, path: string, claims: Claims): Filter {
  const spec = operators.get(operator);
  if (!spec?.fits(column.type)) {
    const fitting = [...operators].filter(([, { fits }]) => fits(column.type)).map(([name]) => name);
    const cure = operator === 'claim' ? ' Write { _eq: claim(…) }.' : didYouMean(operator, fitting);
    throw new ConfigError(
      `${path}: a column of type ${column.type.name} has no operator "${operator}".${cure}`,
    );
  }
  if (operand === presentTime && spec.operand === 'value' && isMoment(column.type)) {
    return { kind: 'now', column, operator: operator.slice(1) as Ordering };
  }
  const toText = (value: unknown): string => encode(column.type, value)!;
  if (spec.operand !== 'values' || !usesClaims(operand)) {
    return withClaims(operand, claims, path, (value) => spec.build(column, value, toText)) ?? unknown;
  }

  // Each item stands alone, so that one that does not fit takes nothing from the others.
  const claimed = Array.isArray(operand) ? null : fillClaims(operand, claims);
  if (claimed !== null && !Array.isArray(claimed)) return unknown;
  const texts = Array.isArray(operand)
    ? operand.map((item) => withClaims(item, claims, path, toText))
    : claimed!.map((item) => textIfFitting(item, toText));
  const values = [...new Set(texts.filter((text) => typeof text === 'string'))].sort();
  const found = anyOf(
    ...(values.length > 0 ? [{ kind: 'in', column, values } as const] : []),
    ...(texts.some((text) => typeof text !== 'string') ? [unknown] : []),
  );
  return operator === '_nin' ? not(found) : found;
}

function textIfFitting(value: unknown, toText: (value: unknown) => string): string | undefined {
  try {
    return toText(value);
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
}

/** EXISTS is never unknown in SQL, so `_not` would turn a missing claim inside it into a match. */
function through({ target, on }: Link, where: Filter): Filter {
  const exists: Filter = { kind: 'exists', join: { relation: target.relation, on, where } };
  const isDoubtful = [...conditionsOf(where)].some((part) => part.kind === 'constant' && part.value === null);
  return isDoubtful ? anyOf(exists, unknown) : exists;
}
