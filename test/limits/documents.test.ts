import fc from 'fast-check';
import { buildSchema, getIntrospectionQuery, parse, validate } from 'graphql';
import { describe, expect, test } from 'vitest';
import { anonymous } from '../../src/access/caller.js';
import { defaultLimits } from '../../src/config/limits.js';
import { createPreparer } from '../../src/graphql/documents/preparer.js';
import { nest, times } from './support.js';

const schema = buildSchema(`
  scalar json
  input filter { _not: filter, _or: [filter!], _in: [Int!], data: json }
  input row { a: Int, b: String }
  interface named { name: String, peer(limit: Int): named }
  type item implements named { id: Int, name: String, peer(limit: Int): named, items(where: filter, limit: Int): [item!]! }
  type other implements named { id: String, name: String, title: String, peer(limit: Int): named }
  type Query { items(where: filter, limit: Int): [item!]!, any: named }
  type Mutation { insert(objects: [row!]!): Int }
`);

function outcome(
  query,
  { variables, operationName, limits }: Record<string, never> | Record<string, object | string> = {},
) {
  const prepared = createPreparer(schema, { ...defaultLimits, ...limits })(
    { query, variables, operationName },
    anonymous,
  );
  if (prepared.kind !== 'invalid') return prepared.kind;
  const { code, limit } = prepared.errors[0]!.extensions;
  return limit ? `${code} ${limit}` : code;
}

describe('preparing a document', () => {
  test('gives the same document for the same text', () => {
    const prepare = createPreparer(schema, defaultLimits);
    const [first, second] = [1, 2].map(() => prepare({ query: '{ items { id } }' }, anonymous));
    expect(first.kind).toBe('query');
    expect(second.operation.document).toBe(first.operation.document);
  });

  test('keeps only the variables that the operation declares', () => {
    const query = 'query ($a: Int, $b: Int) { x: items(limit: $a) { id } y: items(limit: $b) { id } }';
    const { operation } = createPreparer(schema, defaultLimits)(
      { query, variables: { a: null, c: 1 } },
      anonymous,
    );
    expect(operation.variables).toStrictEqual({ a: null });
  });

  test('reports a mistake with its place and a suggestion', () => {
    const { errors } = createPreparer(schema, defaultLimits)({ query: '{\n  itemz { id } }' }, anonymous);
    expect(JSON.parse(JSON.stringify(errors))).toEqual([
      {
        message: 'Cannot query field "itemz" on type "Query". Did you mean "items"?',
        locations: [{ line: 2, column: 3 }],
        extensions: { code: 'GRAPHQL_VALIDATION_FAILED' },
      },
    ]);
  });

  test.each([
    ['{', 'GRAPHQL_PARSE_FAILED'],
    ['', 'GRAPHQL_PARSE_FAILED'],
    ['{ "', 'GRAPHQL_PARSE_FAILED'],
    ['type a { b: Int }', 'GRAPHQL_VALIDATION_FAILED'],
    ['subscription { items { id } }', 'GRAPHQL_VALIDATION_FAILED'],
    ['{ ...a } fragment a on Query { ...b } fragment b on Query { ...a }', 'GRAPHQL_VALIDATION_FAILED'],
    ['{ ...a } fragment a on Query { ...a } fragment a on Query { __typename }', 'GRAPHQL_VALIDATION_FAILED'],
    ['{ items(limit: 1, limit: 2) { id } }', 'GRAPHQL_VALIDATION_FAILED'],
    ['query a { __typename } query b { __typename }', 'OPERATION_RESOLUTION_FAILURE'],
  ])('answers %j with %s', (query, code) => {
    expect(outcome(query)).toBe(code);
  });

  test('picks the operation by name', () => {
    const query = 'query a { __typename } mutation b { insert(objects: []) }';
    expect(['a', 'b', 'c'].map((operationName) => outcome(query, { operationName }))).toEqual([
      'query',
      'mutation',
      'OPERATION_RESOLUTION_FAILURE',
    ]);
  });

  test('agrees with graphql-js on which fields can merge', () => {
    const alias = fc.constantFrom('', 'x: ', 'name: ');
    const leaves = { named: ['name'], item: ['name', 'id'], other: ['name', 'id', 'title'] };
    const selections = (type, depth) => {
      const leaf = fc.tuple(alias, fc.constantFrom(...leaves[type])).map((parts) => parts.join(''));
      const deeper = () => [
        fc
          .tuple(alias, fc.constantFrom('peer', 'peer', 'peer(limit: 1)'), selections('named', depth - 1))
          .map((parts) => parts.join('')),
        ...(type === 'named' ? ['item', 'other'] : ['named']).map((on) =>
          selections(on, depth - 1).map((inner) => `... on ${on} ${inner}`),
        ),
      ];
      const one = depth === 0 ? leaf : fc.oneof(leaf, ...deeper());
      return fc.array(one, { minLength: 1, maxLength: 2 }).map((fields) => `{ ${fields.join(' ')} }`);
    };
    const seen = new Set();
    fc.assert(
      fc.property(selections('named', 3), (selection) => {
        const query = `{ any ${selection} }`;
        const expected = validate(schema, parse(query)).length === 0 ? 'query' : 'GRAPHQL_VALIDATION_FAILED';
        seen.add(expected);
        expect(outcome(query)).toBe(expected);
      }),
      { seed: 1, numRuns: 1000 },
    );
    expect(seen.size).toBe(2);
  });
});

describe('the default limits', () => {
  test('admit the introspection query, as do the tightest', () => {
    const query = getIntrospectionQuery({ inputValueDeprecation: true, schemaDescription: true });
    expect(outcome(query)).toBe('query');
    expect(outcome(query, { limits: { depth: 1, cost: 5, aliases: 1 } })).toBe('query');
  });

  test('admit the introspection query of a wide schema, and refuse its fields many times over', () => {
    const wide = buildSchema(`type Query { ${times(5000, (i) => `f${i}(a: Int): Int`)} }`);
    const kindOf = (query) => createPreparer(wide, defaultLimits)({ query }, anonymous).kind;
    expect(kindOf(getIntrospectionQuery({ inputValueDeprecation: true }))).toBe('query');
    expect(kindOf(`{ __schema { types { fields { ${times(499, (i) => `a${i}: name`)} } } } }`)).toBe(
      'invalid',
    );
  });

  test('admit five levels of lists with many fields and no limit', () => {
    expect(outcome(`{ ${nest(5, `items { ${times(40, () => 'id')} `, '', '}')} }`)).toBe('query');
  });

  test('admit an insert of 100,000 rows', () => {
    const variables = { rows: Array.from({ length: 100_000 }, (_, a) => ({ a, b: 'text' })) };
    expect(outcome('mutation ($rows: [row!]!) { insert(objects: $rows) }', { variables })).toBe('mutation');
  });

  test('admit thousands of repeats of one field, without comparing each pair', () => {
    expect(outcome(`{ ${times(9000, () => 'items(limit: 1) { id }')} }`)).toBe('query');
  });

  const chain = (count, body) => times(count, (i) => `fragment f${i} on Query { ${body(`...f${i + 1}`)} }`);
  const end = (count) => `fragment f${count} on Query { __typename }`;
  const byFilter = 'query ($w: filter) { items(where: $w) { id } }';

  test.each([
    [
      'a fragment bomb',
      `{ ...f0 } ${chain(100, (next) => `${next} ${next}`)} ${end(100)}`,
      {},
      'LIMIT_EXCEEDED tokens',
    ],
    ['a chain of fragments', `{ ...f0 } ${chain(9000, (next) => next)} ${end(9000)}`, {}, 'LIMIT_EXCEEDED'],
    ['deep selections', nest(20_000, '{ items ', '', '}'), {}, 'LIMIT_EXCEEDED'],
    [
      'a deep literal',
      `{ items(where: { data: ${nest(20_000, '[', '', ']')} }) { id } }`,
      {},
      'LIMIT_EXCEEDED',
    ],
    [
      'a deep JSON variable',
      byFilter,
      { w: { data: JSON.parse(nest(50_000, '[', '', ']')) } },
      'LIMIT_EXCEEDED',
    ],
    [
      'a deep filter variable',
      byFilter,
      { w: JSON.parse(nest(50_000, '{"_not":', '{}', '}')) },
      'LIMIT_EXCEEDED filterDepth',
    ],
    ['a flood of comments', `${'#\n'.repeat(1_000_000)}{ __typename }`, {}, 'LIMIT_EXCEEDED tokens'],
    ['a huge name', `{ ${'a'.repeat(1_000_000)} }`, {}, 'LIMIT_EXCEEDED'],
    [
      'many copies of the schema',
      `{ ${times(400, (i) => `a${i}: __schema { types { fields { name type { name } } } }`)} }`,
      {},
      'LIMIT_EXCEEDED',
    ],
    [
      'many aliases deep in the schema',
      `{ __schema { types { fields { type { ofType { fields { ${times(499, (i) => `a${i}: name`)} } } ${times(499, () => 'name kind')} } } } } }`,
      {},
      'LIMIT_EXCEEDED',
    ],
    [
      'a large answer about a type that a variable names',
      `query ($n: String!) { __type(name: $n) { fields { ${times(9000, () => 'name')} } } }`,
      { n: '__Type' },
      'LIMIT_EXCEEDED',
    ],
    ['a long alias', `{ items { ${'a'.repeat(101)}: id } }`, {}, 'LIMIT_EXCEEDED'],
    ['twelve levels of lists', `{ ${nest(12, 'items { ', 'id', '}')} }`, {}, 'LIMIT_EXCEEDED cost'],
    [
      'a large variable used many times',
      `query ($w: filter!) { items(where: { _or: [${times(1000, () => '$w')}] }) { id } }`,
      { w: { _in: Array(50_000).fill(1) } },
      'LIMIT_EXCEEDED cost',
    ],
    [
      'a filter that is deep only with its variable',
      `query ($w: filter) { items(where: ${nest(20, '{ _not: ', '$w', '}')}) { id } }`,
      { w: JSON.parse(nest(20, '{"_not":', '{}', '}')) },
      'LIMIT_EXCEEDED filterDepth',
    ],
    [
      "a variable's deep default",
      `query ($w: filter = ${nest(40, '{ _not: ', '{}', '}')}) { items(where: $w) { id } }`,
      {},
      'LIMIT_EXCEEDED filterDepth',
    ],
  ])('refuse %s', (_, query, variables, expected) => {
    expect(outcome(query, { variables })).toBe(expected);
  });

  test('do not take the depth of a JSON value for that of a filter', () => {
    expect(outcome(byFilter, { variables: { w: { data: JSON.parse(nest(100, '{"a":', '1', '}')) } } })).toBe(
      'query',
    );
  });
});
