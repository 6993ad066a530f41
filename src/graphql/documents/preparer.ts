import { GraphQLError, Kind, OverlappingFieldsCanBeMergedRule, specifiedRules, validate } from 'graphql';
import type { DocumentNode, GraphQLSchema, OperationDefinitionNode, OperationTypeNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Limits } from '../../config/limits.js';
import type { Operation } from '../api.js';
import { createVariableCleaner } from '../bare-variables.js';
import type { Gateway } from '../gateway.js';
import { checkMerging } from './check-merging.js';
import { checkSize } from './check-size.js';
import { collectFields, type Scope } from './collect-fields.js';
import { createCostCheck, type CostCheck } from './cost.js';
import { documentBytes } from './footprint.js';
import { parseDocument } from './parse-document.js';

interface CheckedOperation {
  readonly name: string | undefined;
  readonly kind: `${OperationTypeNode}`;
  readonly variableNames: readonly string[];
  readonly checkCost: CostCheck;
}

interface CheckedDocument {
  readonly document: DocumentNode;
  readonly operations: readonly CheckedOperation[];
}

const rules = specifiedRules.filter((rule) => rule !== OverlappingFieldsCanBeMergedRule);
const maxErrors = 20;
const cacheBytes = 32 * 1024 * 1024;

/** While a text stays cached it gives the same DocumentNode, which later stages use as a key. */
export function createPreparer(schema: GraphQLSchema, limits: Limits): Gateway['prepare'] {
  const clean = createVariableCleaner(schema);
  const cache = new LRUCache<string, CheckedDocument>({
    max: 2000,
    maxSize: cacheBytes,
    maxEntrySize: cacheBytes / 8,
    sizeCalculation: ({ document }) => documentBytes(document),
  });

  return (request, caller) => {
    try {
      let checked = cache.get(request.query);
      if (!checked) {
        checked = checkDocument(schema, request.query, limits);
        cache.set(request.query, checked);
      }
      const { name, kind, variableNames, checkCost } = pickOperation(
        checked.operations,
        request.operationName,
      );
      const given = declaredOnly(request.variables ?? {}, variableNames);
      checkCost(given);
      const variables = clean(given);
      return { kind, operation: { document: checked.document, operationName: name, variables, caller } };
    } catch (error) {
      return { kind: 'invalid', errors: asRequestErrors(error) };
    }
  };
}

function checkDocument(schema: GraphQLSchema, text: string, limits: Limits): CheckedDocument {
  const document = parseDocument(text, limits);
  const fragments = new Map(
    document.definitions
      .filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION)
      .map((fragment) => [fragment.name.value, fragment]),
  );
  checkSize(document, fragments, limits);
  const errors = validate(schema, document, rules, { maxErrors });
  if (errors.length > 0) throw new AggregateError(errors);
  const operations = document.definitions
    .filter((definition) => definition.kind === Kind.OPERATION_DEFINITION)
    .map((operation) => checkOperation({ schema, fragments }, operation, limits));
  return { document, operations };
}

function checkOperation(scope: Scope, node: OperationDefinitionNode, limits: Limits): CheckedOperation {
  const root = scope.schema.getRootType(node.operation);
  if (!root) throw new GraphQLError(`This API has no ${node.operation} fields.`, { nodes: node });
  const fields = collectFields(scope, root, node.selectionSet);
  checkMerging(scope, fields);
  return {
    name: node.name?.value,
    kind: node.operation,
    variableNames: node.variableDefinitions?.map(({ variable }) => variable.name.value) ?? [],
    checkCost: createCostCheck(scope, node, fields, limits),
  };
}

/** The others are never weighed, so nothing may keep or walk them. */
function declaredOnly(given: Operation['variables'], names: readonly string[]): Operation['variables'] {
  return Object.fromEntries(
    names.filter((name) => Object.hasOwn(given, name)).map((name) => [name, given[name]]),
  );
}

function pickOperation(
  operations: readonly CheckedOperation[],
  name: string | null | undefined,
): CheckedOperation {
  const matches = name ? operations.filter((operation) => operation.name === name) : operations;
  if (matches.length === 1) return matches[0]!;
  const names = operations.flatMap((operation) => operation.name ?? []).slice(0, 10);
  const cure =
    names.length > 0 ? `Set operationName to one of ${names.join(', ')}.` : 'Leave out operationName.';
  throw new GraphQLError(`Could not determine what operation to execute. ${cure}`, {
    extensions: { code: 'OPERATION_RESOLUTION_FAILURE' },
  });
}

function asRequestErrors(thrown: unknown): GraphQLError[] {
  const errors: unknown[] = thrown instanceof AggregateError ? thrown.errors : [thrown];
  return errors.map((error) => {
    if (!(error instanceof GraphQLError)) throw error;
    const fallback = error.message.startsWith('Syntax Error')
      ? 'GRAPHQL_PARSE_FAILED'
      : 'GRAPHQL_VALIDATION_FAILED';
    const { message, source, positions, extensions } = error;
    return new GraphQLError(message, { source, positions, extensions: { code: fallback, ...extensions } });
  });
}
