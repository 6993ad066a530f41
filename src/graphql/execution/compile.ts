import { createRequire } from 'node:module';
import {
  getNamedType,
  getNullableType,
  getVariableValues,
  GraphQLError,
  GraphQLScalarType,
  isInputObjectType,
  isListType,
  isNonNullType,
  Kind,
  OperationTypeNode,
  parseType,
  visit,
} from 'graphql';
import type { DocumentNode, ExecutionResult, GraphQLType, GraphQLSchema, ValueNode } from 'graphql';
import { tagOf } from '../api.js';
import type { Place, Survey } from './survey.js';

/** Gives undefined, having done nothing, where these variables are better left to graphql-js. */
export type Compiled = (
  rootValue: unknown,
  context: unknown,
  variables: Readonly<Record<string, unknown>>,
) => ExecutionResult | Promise<ExecutionResult> | undefined;

const load = createRequire(import.meta.url);

/** graphql-js coerces the variables, and the compiled code takes them as they are, as this type. */
const coerced = new GraphQLScalarType({ name: '__Coerced' });

/** Compiles a read with graphql-jit. Null for any operation on which that could differ from graphql-js. */
export function compile(
  schema: GraphQLSchema,
  document: DocumentNode,
  { operation, places }: Survey,
): Compiled | null {
  if (
    operation.operation === OperationTypeNode.MUTATION ||
    !places ||
    !hasPlainNames(places) ||
    hasDirectives(document)
  )
    return null;
  const nested = nestedVariables(places);
  if (!nested) return null;

  const definitions = operation.variableDefinitions ?? [];
  const variableDefinitions = definitions.map(({ kind, variable }) => ({
    kind,
    variable,
    type: parseType(coerced.name),
  }));
  const fragments = document.definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION);
  const getType = (name: string): unknown => (name === coerced.name ? coerced : schema.getType(name));
  const { compileQuery, isCompiledQuery } = load('graphql-jit') as typeof import('graphql-jit');
  const compiled = compileQuery(Object.assign(Object.create(schema) as GraphQLSchema, { getType }), {
    ...document,
    definitions: [{ ...operation, variableDefinitions }, ...fragments],
  });
  if (!isCompiledQuery(compiled)) return null;

  return (rootValue, context, given) => {
    const variables = getVariableValues(schema, definitions, given).coerced;
    // graphql-jit turns an absent variable inside an object into null, and lets null into a required field.
    if (!variables || nested.some((name) => (variables[name] ?? null) === null)) return undefined;
    const result = compiled.query(rootValue, context, variables);
    return result instanceof Promise
      ? result.then((settled) => withLocatedErrors(settled, places))
      : withLocatedErrors(result, places);
  };
}

/** graphql-jit joins names to make identifiers, so that `a { b }` and `a_b` would get the same one. */
function hasPlainNames(places: readonly Place[]): boolean {
  const owners = new Map<string, string>();
  const isSole = (identifier: string, owner: string): boolean =>
    (owners.get(identifier) ?? owners.set(identifier, owner).get(identifier)) === owner;
  return places.every(({ path, parent, definition }) => {
    const key = path.at(-1)!;
    if (definition.name === '__typename') return key === '__typename';
    return (
      tagOf(definition) !== undefined &&
      !(key in Object.prototype || /^__|idx\d/.test(key)) &&
      (!definition.resolve ||
        (isSole(`path ${path.toReversed().join('_')}`, path.join('.')) &&
          isSole(`resolver ${parent.name}${definition.name}`, `${parent.name}.${definition.name}`)))
    );
  });
}

function hasDirectives(document: DocumentNode): boolean {
  let found = false;
  visit(document, { Directive: () => void (found = true) });
  return found;
}

/** The variables inside input objects and lists. Null where one is inside a scalar's literal, which graphql-jit cannot fill. */
function nestedVariables(places: readonly Place[]): string[] | null {
  const names = new Set<string>();
  function isFillable(node: ValueNode, type: GraphQLType | undefined): boolean {
    if (node.kind === Kind.VARIABLE) return type !== undefined && Boolean(names.add(node.name.value));
    const bare = getNullableType(type);
    if (node.kind === Kind.LIST)
      return node.values.every((item) => isFillable(item, isListType(bare) ? bare.ofType : undefined));
    if (node.kind !== Kind.OBJECT) return true;
    const named = getNamedType(type);
    return node.fields.every(({ name, value }) =>
      isFillable(value, isInputObjectType(named) ? named.getFields()[name.value]?.type : undefined),
    );
  }
  const fillable = places.every(({ node, definition }) =>
    (node.arguments ?? []).every(({ name, value }) => {
      const { type } = definition.args.find((arg) => arg.name === name.value)!;
      return (value.kind === Kind.VARIABLE && !isNonNullType(type)) || isFillable(value, type);
    }),
  );
  return fillable ? [...names] : null;
}

/** graphql-jit's errors only look like graphql-js's: they lack their nodes and source. */
function withLocatedErrors(result: ExecutionResult, places: readonly Place[]): ExecutionResult {
  if (!result.errors) return result;
  const errors = result.errors.map(({ message, path, originalError }) => {
    const place = path?.filter((step) => typeof step === 'string').join('.');
    const nodes = new Set(
      places.filter((candidate) => candidate.path.join('.') === place).map(({ node }) => node),
    );
    return new GraphQLError(message, {
      nodes: [...nodes],
      path,
      originalError: originalError ?? new Error(message),
    });
  });
  return { errors, data: result.data ?? null };
}
