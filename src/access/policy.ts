import type { Column } from '../catalog/catalog.js';
import type { Entity, Model } from '../catalog/model.js';
import type { Action } from '../config/config.js';
import type { Settings } from '../config/settings.js';
import { allOf, anyOf, everything, filterKey, isConstant, nothing, type Filter } from '../plan/filter.js';
import type { Assignments } from '../plan/write.js';
import { RequestError } from '../support/errors.js';
import type { Caller, Claims } from './caller.js';
import { checkRuleOwners, checkRules, permitsOf, type Permit } from './grants.js';
import { unknown } from './rule-filter.js';

/** What one caller may do. Every plan gets its rules from here. */
export interface Access {
  /** The rows that they may select. It is `nothing` only where no rule applies to them at all. */
  rows(entity: Entity): Filter;
  /** The columns that they may read on all of those rows; null for all. */
  columns(entity: Entity): ReadonlySet<Column> | null;
  /** Throws where no rule lets them select. */
  requireRows(entity: Entity): void;
  requireColumns(entity: Entity, columns: readonly Column[]): void;
  /** Throws unless a rule lets them write `columns`. `linked` ones are filled by a nested insert, and a rule may set them too. */
  write(
    entity: Entity,
    action: Exclude<Action, 'select'>,
    columns: readonly Column[],
    linked?: readonly Column[],
  ): WriteRule;
}

export interface WriteRule {
  /** The stored rows that may be changed. It includes the select rule, so that a write reveals no hidden row. */
  readonly where: Filter;
  /** What must hold afterwards. */
  readonly check: Filter;
  readonly set: Assignments;
}

export type Policy = (caller: Caller) => Access;

interface ReadRule {
  readonly rows: Filter;
  readonly columns: ReadonlySet<Column> | null;
}

const openRule: WriteRule = { where: everything, check: everything, set: new Map() };

const openAccess: Access = {
  rows: () => everything,
  columns: () => null,
  requireRows() {},
  requireColumns() {},
  write: () => openRule,
};

/** Checks every rule, also where none is in force. */
export function createPolicy(model: Model, settings: Settings): Policy {
  model.entities.forEach(checkRules);
  checkRuleOwners(model.entities, settings);
  if (!settings.jwt) return () => openAccess;
  const known = new WeakMap<Caller, Access>();
  return (caller) => {
    if (!known.has(caller)) known.set(caller, accessOf(caller.claims));
    return known.get(caller)!;
  };
}

function accessOf(claims: Claims | null): Access {
  const readRules = new Map<Entity, ReadRule>();

  function readRule(entity: Entity): ReadRule {
    if (!readRules.has(entity))
      readRules.set(entity, toReadRule(entity, permitsOf(entity, 'select', claims)));
    return readRules.get(entity)!;
  }

  function refusal(deed: string): RequestError {
    return claims === null
      ? new RequestError(
          'UNAUTHENTICATED',
          `A token is needed to ${deed}. Send one as "Authorization: Bearer …".`,
        )
      : new RequestError('FORBIDDEN', `No access rule lets this token ${deed}.`);
  }

  function requireRows(entity: Entity): void {
    if (isConstant(readRule(entity).rows, false)) throw refusal(`read "${entity.name}"`);
  }

  return {
    rows: (entity) => readRule(entity).rows,
    columns: (entity) => readRule(entity).columns,
    requireRows,
    requireColumns(entity, columns) {
      const allowed = readRule(entity).columns;
      const refused = allowed ? columns.filter((column) => !allowed.has(column)) : [];
      if (refused.length > 0) throw refusal(`read ${listed(entity, refused)}`);
    },
    write(entity, action, columns, linked = []) {
      const permits = permitsOf(entity, action, claims);
      if (permits.length === 0) throw refusal(`${action} rows of "${entity.name}"`);
      const refusedBy = ({ set, columns: allowed }: Permit): Column[] => [
        ...columns.filter((column) => set.has(column) || allowed?.has(column) === false),
        ...linked.filter((column) => !set.has(column) && allowed?.has(column) === false),
      ];
      const covering = permits.filter((permit) => refusedBy(permit).length === 0);
      if (covering.length === 0) throw refusal(`${action} ${listed(entity, refusedBy(permits[0]!))}`);
      // One statement sets one thing, so the first rule that fits decides, with those that set the same.
      const { set } = covering[0]!;
      const check = anyOf(
        ...covering.filter((permit) => isSameSet(permit.set, set)).map(({ where }) => where),
      );
      if (action !== 'insert') requireRows(entity);
      return { where: allOf(check, readRule(entity).rows), check, set };
    },
  };
}

function toReadRule(entity: Entity, permits: readonly Permit[]): ReadRule {
  if (permits.length === 0) return { rows: nothing, columns: null };
  const union = anyOf(...permits.map(({ where }) => where));
  const rows = isConstant(union, false) ? unknown : union;
  if (permits.every(({ columns }) => columns === null)) return { rows, columns: null };

  // A column is readable only where no row could come through a rule that leaves it out.
  const keyed = permits.map((permit) => ({ ...permit, key: filterKey(permit.where) }));
  const matching = keyed.filter(({ where }) => where.kind !== 'constant' || where.value === true);
  const columns = entity.relation.columns.filter((column) => {
    const granting = keyed.filter((permit) => permit.columns?.has(column) ?? true);
    return matching.every(({ key }) =>
      granting.some((permit) => permit.key === key || isConstant(permit.where, true)),
    );
  });
  return { rows, columns: new Set(columns) };
}

function isSameSet(a: Assignments, b: Assignments): boolean {
  return a.size === b.size && [...a].every(([column, text]) => b.get(column) === text);
}

function listed({ name, fields }: Entity, columns: readonly Column[]): string {
  const names = fields.filter(({ column }) => columns.includes(column)).map((field) => `"${field.name}"`);
  return `${names.length > 0 ? names.join(', ') : 'a hidden column'} of "${name}"`;
}
