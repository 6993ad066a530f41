import type { Column } from '../catalog/catalog.js';
import { configPath } from '../catalog/lookup.js';
import type { Entity } from '../catalog/model.js';
import type { Action, Grant } from '../config/config.js';
import type { Settings } from '../config/settings.js';
import { allOf, everything, type Filter } from '../plan/filter.js';
import type { Assignments } from '../plan/write.js';
import { ConfigError } from '../support/errors.js';
import { encode } from '../values/encode.js';
import type { SqlText } from '../values/text-row.js';
import type { Claims } from './caller.js';
import { claimsMatch, usesClaims } from './claims.js';
import { operators } from './operators.js';
import { isMoment, presentTime, ruleColumn, ruleFilter, withClaims } from './rule-filter.js';
import { isObject } from './where.js';

export const actions: readonly Action[] = ['select', 'insert', 'update', 'delete'];

/** One way to be allowed, as the config gives it. */
export interface Clause extends Grant {
  readonly path: string;
  readonly needsToken: boolean;
  /** Narrows `where`. */
  readonly filterBy: string | undefined;
}

/** A clause that holds for a caller, with the claims filled in. */
export interface Permit {
  readonly where: Filter;
  /** Null for all. */
  readonly columns: ReadonlySet<Column> | null;
  readonly set: Assignments;
}

export function clausesOf({ config, relation }: Entity, action: Action): Clause[] {
  // An update reaches only rows that the caller may select, and must not hand them to another tenant.
  const filterBy = action === 'select' || action === 'update' ? config.filterBy : undefined;
  const rule = config.access?.[action] ?? (action === 'select' && filterBy !== undefined);
  const path = `${configPath(relation)}.access.${action}`;
  if (rule === false) return [];
  if (rule === true || rule === 'public') return [{ path, needsToken: rule === true, filterBy }];
  if (!Array.isArray(rule)) return [{ ...(rule as Grant), path, needsToken: true, filterBy }];
  return rule.map((grant: Grant, index) => ({
    ...grant,
    path: `${path}[${index}]`,
    needsToken: true,
    filterBy,
  }));
}

export function permitsOf(entity: Entity, action: Action, claims: Claims | null): Permit[] {
  return clausesOf(entity, action).flatMap((clause) => {
    const holds = claims === null ? !clause.needsToken : claimsMatch(clause.when ?? {}, claims);
    return (holds && toPermit(entity, clause, claims ?? {})) || [];
  });
}

/** Throws a ConfigError for a rule that names or holds something wrong. */
export function checkRules(entity: Entity): void {
  for (const action of actions) {
    for (const clause of clausesOf(entity, action)) {
      const { path, set, columns, when } = clause;
      if (set && action !== 'insert' && action !== 'update')
        throw new ConfigError(`${path}.set: only insert and update rules set columns.`);
      if (columns && action === 'delete')
        throw new ConfigError(`${path}.columns: a delete takes whole rows. Remove it.`);
      if (usesClaims(when) || usesOperators(when))
        throw new ConfigError(`${path}.when: write a claim's name and its value, such as { role: 'admin' }.`);
      for (const name of Object.keys(set ?? {})) {
        const column = ruleColumn(entity, name, `${path}.set`);
        if (!(action === 'insert' ? column.insertable : column.updatable)) {
          throw new ConfigError(
            `${path}.set: "${name}" is generated, or the database role may not write it.`,
          );
        }
      }
      toPermit(entity, clause, {});
    }
  }
}

/** `{ role: { _eq: 'admin' } }` would be read as a nested claim, which no token has. */
function usesOperators(when: unknown): boolean {
  return (
    isObject(when) &&
    Object.entries(when).some(([name, inner]) => operators.has(name) || usesOperators(inner))
  );
}

/** A bare name can fit a relation of the first schema and one of `public`. A rule for one must not open the other. */
export function checkRuleOwners(entities: readonly Entity[], { relations }: Settings): void {
  const owners = new Map<string, string>();
  for (const { relation, config } of entities) {
    const qualified = `${relation.schema}.${relation.name}`;
    if (Object.hasOwn(relations, qualified) || (!config.access && config.filterBy === undefined)) continue;
    const other = owners.get(relation.name);
    if (other) {
      throw new ConfigError(
        `relations.${relation.name} could mean "${other}" or "${qualified}". Write the one that you mean.`,
      );
    }
    owners.set(relation.name, qualified);
  }
}

/** Null where `set` needs a claim that the caller lacks. */
function toPermit(entity: Entity, { path, filterBy, ...grant }: Clause, claims: Claims): Permit | null {
  const where = allOf(
    grant.where ? ruleFilter(entity, grant.where, `${path}.where`, claims) : everything,
    filterBy === undefined ? everything : tenantFilter(entity, filterBy, claims),
  );
  const columns = grant.columns
    ? new Set(grant.columns.map((name) => ruleColumn(entity, name, `${path}.columns`)))
    : null;
  const values = Object.entries(grant.set ?? {}).map(([name, value]) => {
    const column = ruleColumn(entity, name, `${path}.set`);
    return [column, presetText(column, value, claims, `${path}.set.${name}`)] as const;
  });
  if (values.some(([, text]) => text === undefined)) return null;
  return { where, columns, set: new Map(values as [Column, SqlText][]) };
}

function tenantFilter(entity: Entity, name: string, claims: Claims): Filter {
  const path = `${configPath(entity.relation)}.filterBy`;
  const column = ruleColumn(entity, name, path);
  return ruleFilter(entity, { [column.name]: { _eq: { claim: name } } }, path, claims);
}

function presetText({ type }: Column, value: unknown, claims: Claims, path: string): SqlText | undefined {
  // PostgreSQL reads "now" as the start of the transaction, so its own clock is used.
  if (value === presentTime && isMoment(type)) return 'now';
  return withClaims(value, claims, path, (filled) => encode(type, filled));
}
