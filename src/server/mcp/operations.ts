import type { Entity, Field, ValueType } from '../../catalog/model.js';
import type { OperationRequest } from '../../graphql/gateway.js';
import { RequestError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Agent, Data } from './agent.js';

/** One root field, aliased `result`. Names come from the schema, and all that the agent gave travels as variables. */
export function operationOn(
  { api: { schema } }: Agent,
  kind: 'query' | 'mutation' | 'subscription',
  field: string,
  args: Data,
  selection: string,
): OperationRequest {
  const root = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  }[kind];
  const known = root!.getFields()[field]!.args;
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  const declared = given.map(([name]) => {
    const argument = known.find((candidate) => candidate.name === name);
    if (!argument) throw new RequestError('BAD_USER_INPUT', `"${field}" takes no "${name}". Leave it out.`);
    return `$${name}: ${argument.type}`;
  });
  const passed = given.map(([name]) => `${name}: $${name}`);
  const listed = (items: string[]): string => (items.length > 0 ? `(${items.join(', ')})` : '');
  return {
    query: `${kind} ${listed(declared)} { result: ${field}${listed(passed)} { ${selection} } }`,
    variables: Object.fromEntries(given),
  };
}

export function readableFields({ api, caller }: Agent, entity: Entity): Field[] {
  const allowed = api.selectColumns(entity.relation, caller);
  return entity.fields.filter(({ column }) => allowed?.includes(column) ?? true);
}

/** By default all that the caller may read but vectors, which would fill a model's context with digits. */
export function selectionOf(agent: Agent, entity: Entity, columns?: readonly string[]): string {
  const readable = readableFields(agent, entity);
  const plain = readable.filter(({ column }) => column.type.kind !== 'vector');
  const fields = columns?.map((name) => fieldNamed(entity, name)) ?? (plain.length > 0 ? plain : readable);
  return fields.map(select).join(' ') || '__typename';
}

function fieldNamed(entity: Entity, name: string): Field {
  const field = entity.fieldByName.get(name);
  if (field) return field;
  const shown = name.slice(0, 100);
  const cure = didYouMean(shown, entity.fieldByName.keys()) || ' Call describe_relation for their names.';
  throw new RequestError('BAD_USER_INPUT', `"${entity.name}" has no column ${JSON.stringify(shown)}.${cure}`);
}

function select({ name, type }: { readonly name: string; readonly type: ValueType }): string {
  if (type.kind === 'list') return select({ name, type: type.element });
  return type.kind === 'composite' ? `${name} { ${type.fields.map(select).join(' ')} }` : name;
}

/** `name` is null where the relation has no such field. */
export function requireRoot(entity: Entity, name: string | null, reason: string): string {
  if (name === null) throw new RequestError('UNSUPPORTED', `"${entity.name}" ${reason}`);
  return name;
}
