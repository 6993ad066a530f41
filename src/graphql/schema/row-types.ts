import type { Entity, Field, Link } from '../../catalog/model.js';
import type { Runtime } from '../execution/run.js';
import { resolveLink, resolveLinkAggregate } from '../resolvers/links.js';
import { byName, named, type Definer, type Fields, type Inputs } from './define.js';
import { inputTypeOf, outputTypeOf } from './value-types.js';

/** The row type, and the inputs that filter, order and identify rows. */
export function defineRowTypes(define: Definer, entity: Entity, runtime: Runtime): void {
  const { relation, types, fields, links, keyFields, name } = entity;
  const tag = { relation };

  define.object(types.row, { description: relation.description, tag }, {
    ...byName(fields, (field) => ({
      type: outputTypeOf(field.type) + (canBeNull(field) ? '' : '!'),
      description: field.column.description,
      tag: { column: field.column },
    })),
    ...Object.assign({}, ...links.map((link) => linkFields(entity, link, runtime))),
  });

  define.input(types.bool_exp, { description: `A filter on "${name}". Every condition given must hold.`, tag: { relation, filter: 'rows' } }, {
    _and: `[${types.bool_exp}!]`,
    _or: `[${types.bool_exp}!]`,
    _not: types.bool_exp,
    ...byName(fields, ({ type }) => type.comparisonName),
    ...byName(links, ({ target }) => target.types.bool_exp),
  });

  if (isOrderable(entity)) {
    const throughLinks = links.map(({ name, aggregateName, target }) =>
      aggregateName ? [aggregateName, target.types.aggregate_order_by] : [name, isOrderable(target) ? target.types.order_by : null],
    );
    define.input(types.order_by, { tag }, {
      ...byName(fields, ({ column }) => (column.type.comparison === 'order' ? 'order_by' : null)),
      ...Object.fromEntries(throughLinks),
    });
  }

  define.enum(types.select_column, {}, fields.map((field) => field.name));
  if (keyFields && (entity.roots.updateByKey || entity.roots.nearest)) define.input(types.pk_columns_input, { tag }, keyArgs(entity));
}

export function listArgs(entity: Entity): Inputs {
  return {
    ...filterArgs(entity),
    limit: 'Int',
    offset: 'Int',
    distinct_on: { type: `[${entity.types.select_column}!]`, description: 'Keeps the first row of each group.' },
  };
}

export function filterArgs(entity: Entity): Inputs {
  return { where: entity.types.bool_exp, order_by: isOrderable(entity) ? `[${entity.types.order_by}!]` : null };
}

export function keyArgs({ keyFields }: Entity): Inputs {
  return byName(keyFields!, ({ type }) => `${inputTypeOf(type)}!`);
}

function linkFields(entity: Entity, link: Link, runtime: Runtime): Fields {
  const { target } = link;
  const resolve = resolveLink(entity, link, runtime);
  const tag = { link: true, reads: 1 } as const;
  if (!link.many) return { [link.name]: { type: target.types.row, tag, resolve } };
  const args = listArgs(target);
  return {
    [link.name]: { type: `[${target.types.row}!]!`, args, tag, resolve },
    ...named(link.aggregateName, () => ({
      type: `${target.types.aggregate}!`,
      args,
      tag: { link: true as const },
      resolve: resolveLinkAggregate(entity, link, runtime),
    })),
  };
}

function isOrderable({ fields }: Entity): boolean {
  return fields.some(({ column }) => column.type.comparison === 'order');
}

/** A JSON column that is NOT NULL can still hold JSON's own null. */
function canBeNull({ column, type }: Field): boolean {
  return column.nullable || type.name === 'json' || type.name === 'jsonb';
}
