import { getNamedType, isEnumType, isLeafType, isObjectType } from 'graphql';
import type { GraphQLField, GraphQLObjectType, GraphQLSchema } from 'graphql';
import type { Relation } from '../../catalog/catalog.js';
import { tagOf } from '../../graphql/api.js';

type Field = GraphQLField<unknown, unknown>;

const columnsShown = 6;

/** Operations that run as they are on this schema, one for each tab, a subscription first. */
export function exampleOperations(schema: GraphQLSchema): string[] {
  const queries = mostLivelyFirst(schema.getQueryType());
  const subscriptions = mostLivelyFirst(schema.getSubscriptionType());
  const examples = [
    firstExample(subscriptions, liveExample),
    firstExample(queries, nearestExample),
    firstExample(subscriptions, changesExample),
    firstExample(queries, listExample),
  ].filter((example) => example !== undefined);
  return examples.length > 0
    ? examples
    : ['# There are no tables yet. Create one, then reload.\n{\n  __typename\n}\n'];
}

function firstExample(
  fields: readonly Field[],
  write: (field: Field) => string | undefined,
): string | undefined {
  for (const field of fields) {
    const example = write(field);
    if (example) return example;
  }
  return undefined;
}

/** A view with an order of its own, such as a leaderboard, shows best what a subscription is for. */
function mostLivelyFirst(root: GraphQLObjectType | null | undefined): Field[] {
  const rank = (field: Field): number => {
    const relation = relationOf(field);
    if (relation?.defaultOrder.length) return 0;
    return relation?.kind === 'materialized view' && relation.liveness.kind === 'log' ? 1 : 2;
  };
  return Object.values(root?.getFields() ?? {}).sort((a, b) => rank(a) - rank(b));
}

function relationOf(field: Field): Relation | undefined {
  return tagOf(field)?.changes?.relation ?? tagOf(getNamedType(field.type))?.relation;
}

function fieldsOf(field: Field | undefined): Record<string, Field> {
  const type = getNamedType(field?.type);
  return isObjectType(type) ? type.getFields() : {};
}

/** The selection of a field that gives rows, or undefined for any other field. */
function columnsOf(field: Field | undefined, indent: number): string | undefined {
  const columns = Object.values(fieldsOf(field)).filter((column) => tagOf(column)?.column);
  if (columns.length === 0) return undefined;
  const names = columns
    .filter(
      (column) => isLeafType(getNamedType(column.type)) && tagOf(column)!.column!.type.kind !== 'vector',
    )
    .slice(0, columnsShown)
    .map(({ name }) => name);
  const margin = '  '.repeat(indent);
  const lines = (names.length > 0 ? names : ['__typename']).map((name) => `${margin}  ${name}\n`);
  return `{\n${lines.join('')}${margin}}`;
}

function listSelection(field: Field): string | undefined {
  const columns = field.args.some(({ name }) => name === 'limit') && columnsOf(field, 1);
  return columns ? `{\n  ${field.name}(limit: 10) ${columns}\n}\n` : undefined;
}

function liveExample(field: Field): string | undefined {
  const selection = listSelection(field);
  return selection && `# Press play. The result stays live.\nsubscription Live ${selection}`;
}

function listExample(field: Field): string | undefined {
  const selection = listSelection(field);
  return selection && `query Rows ${selection}`;
}

function changesExample(field: Field): string | undefined {
  const columns = tagOf(field)?.changes && columnsOf(fieldsOf(field)['inserted'], 2);
  if (!columns) return undefined;
  const lists = ['inserted', 'updated', 'deleted'].map((list) => `    ${list} ${columns}\n`).join('');
  return (
    '# Only what changes from now on. To resume, pass a cursor as `after`.\n' +
    `subscription Changes {\n  ${field.name}(snapshot: false) {\n${lists}    cursor\n  }\n}\n`
  );
}

function nearestExample(field: Field): string | undefined {
  const { node, distance } = fieldsOf(field);
  const columns = distance && columnsOf(node, 2);
  const vectors = Object.values(fieldsOf(node)).filter(
    (column) => tagOf(column)?.column?.type.kind === 'vector',
  );
  const type = vectors[0] && tagOf(vectors[0])!.column!.type;
  if (!columns || type?.kind !== 'vector') return undefined;

  const choices = getNamedType(field.args.find(({ name }) => name === 'column')?.type);
  const choice =
    vectors.length > 1 &&
    isEnumType(choices) &&
    (choices.getValue(vectors[0]!.name) ?? choices.getValues()[0]);
  const vector = Array.from({ length: type.dimensions ?? 3 }, (_, index) => (((index * 4 + 8) % 9) + 1) / 10);
  const call = `${field.name}(${choice ? `column: ${choice.name}, ` : ''}limit: 5, vector: [${vector.join(', ')}])`;
  return `# The rows nearest to a vector.\nquery Nearest {\n  ${call} {\n    distance\n    node ${columns}\n  }\n}\n`;
}
