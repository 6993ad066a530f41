import { execute, graphql, GraphQLError, parse, subscribe } from 'graphql';
import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { statementsOf, useApp } from './support.js';

const sql = `
  create table author (id int primary key, first text, last text);
  create table book (id int primary key, author_id int references author, title text);
  insert into author values (1, 'Mary', 'Shelley'), (2, 'Jane', 'Austen');
  insert into book values (1, 1, 'Mathilda'), (2, 2, 'Emma'), (3, 2, 'Persuasion')`;

async function inside(source, variableValues, contextValue, { schema }) {
  const { data, errors } = await graphql({ schema, source, variableValues, contextValue });
  if (errors) throw errors[0];
  return data.it;
}

const addAuthor = 'mutation ($id: Int!) { it: insert_author_one(object: {id: $id}) { id first last } }';

function extend(builder) {
  builder.objectField('author', 'name', (t) =>
    t.string({ resolve: ({ first, last }) => `${first} ${last}` }),
  );
  builder.queryFields((t) => ({
    picks: t.field({ type: ['book'], resolve: () => [1, 2].map((id) => ({ id, author_id: id })) }),
    epoch: t.field({ type: 'timestamptz', resolve: () => '1970-01-01T00:00:00Z' }),
    refused: t.int({
      resolve: () => Promise.reject(new GraphQLError('Not today.', { extensions: { code: 'CLOSED' } })),
    }),
    newest: t.field({
      type: 'book',
      resolve: async (_root, _args, context, info) => {
        const query =
          'query ($order: [book_order_by!]) { it: book(order_by: $order, limit: 1) { id title author_id } }';
        return (await inside(query, { order: { id: 'desc' } }, context, info))[0];
      },
    }),
    sneaky: t.field({
      type: 'author',
      resolve: (_root, _args, context, info) => inside(addAuthor, { id: 9 }, context, info),
    }),
  }));
  builder.mutationField('enrol', (t) =>
    t.field({
      type: 'author',
      args: { id: t.arg.int({ required: true }) },
      resolve: (_root, { id }, context, info) => inside(addAuthor, { id }, context, info),
    }),
  );
  builder.subscriptionField('countdown', (t) =>
    t.field({
      type: 'book',
      async *subscribe() {
        yield* [2, 1];
      },
      resolve: (id) => ({ id, author_id: id }),
    }),
  );
}

const app = useApp({ sql, extend });

describe("a user's own field", () => {
  test('on a row sees every column, also in a live query', async () => {
    expect(await app.read('{ book_by_pk(id: 1) { author { name } } }')).toEqual({
      book_by_pk: { author: { name: 'Mary Shelley' } },
    });
    const live = app.subscribe('subscription { author_by_pk(id: 2) { name } }');
    expect(await live.next()).toEqual({ data: { author_by_pk: { name: 'Jane Austen' } } });
    await app.sql(`update author set first = 'J.' where id = 2`);
    expect(await live.next()).toEqual({ data: { author_by_pk: { name: 'J. Austen' } } });
    await app.closeSockets();
  });

  test('may return rows, whose links load together', async () => {
    const query = '{ picks { author { last } } }';
    expect(await app.read(query)).toEqual({
      picks: [{ author: { last: 'Shelley' } }, { author: { last: 'Austen' } }],
    });
    expect(await statementsOf(() => app.data(query))).toHaveLength(1);
  });

  test('may use a standard scalar that no column has, and the others stay out', async () => {
    expect(await app.read('{ epoch uuid: __type(name: "uuid") { name } }')).toEqual({
      epoch: '1970-01-01T00:00:00Z',
      uuid: null,
    });
  });

  test('fails alone, with its own message and code', async () => {
    expect(await app.result('{ refused author_by_pk(id: 1) { id } }')).toMatchObject({
      data: { refused: null, author_by_pk: { id: 1 } },
      errors: [{ message: 'Not today.', extensions: { code: 'CLOSED' } }],
    });
  });

  test('may run a query with variables of its own', async () => {
    expect(await app.read('{ newest { title author { last } } }')).toEqual({
      newest: { title: 'Persuasion', author: { last: 'Austen' } },
    });
  });

  test("writes in the request's transaction, and only from a mutation", async () => {
    expect(
      await app.refusal('mutation { enrol(id: 3) { id } insert_book_one(object: {id: 1}) { id } }'),
    ).toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
    expect(await app.data('mutation { enrol(id: 3) { id book { id } } }')).toEqual({
      enrol: { id: 3, book: [] },
    });
    expect(await app.refusal('{ sneaky { id } }')).toMatchObject({ code: 'UNSUPPORTED' });
  });

  test('may be a subscription', async () => {
    const feed = app.subscribe('subscription { countdown { author { last } } }');
    expect([await feed.next(), await feed.next()].map(({ data }) => data.countdown.author.last)).toEqual([
      'Austen',
      'Shelley',
    ]);
  });

  test('that takes a generated name stops the start, and is named', async () => {
    const clash = (builder) => builder.queryField('book', (t) => t.int({ resolve: () => 1 }));
    await expect(startApp('postgres', { sql, extend: clash })).rejects.toThrow(/^extend: .*book/);
  });
});

describe('the schema under plain graphql-js', () => {
  const run = (source) => execute({ schema: app.inner.schema, document: parse(source) });

  test('answers queries with links, and a mutation', async () => {
    expect(await run('{ book(limit: 1) { author { name } } }')).toEqual({
      data: { book: [{ author: { name: 'Mary Shelley' } }] },
    });
    expect(
      await run('mutation { it: insert_book_one(object: {id: 4, author_id: 1}) { author { id } } }'),
    ).toEqual({ data: { it: { author: { id: 1 } } } });
  });

  test('refuses writes that could not commit together', async () => {
    const { errors } = await run(
      'mutation { a: delete_book_by_pk(id: 1) { id } b: delete_book_by_pk(id: 2) { id } }',
    );
    expect(errors[0].message).toContain('cannot commit together');
    expect(await app.sql('select id from book where id < 3')).toHaveLength(2);
  });

  test('says where subscriptions run', async () => {
    const { errors } = await subscribe({
      schema: app.inner.schema,
      document: parse('subscription { book { id } }'),
    });
    expect(errors[0].message).toContain('app.attach()');
  });
});
