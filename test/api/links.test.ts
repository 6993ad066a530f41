import { describe, expect, test } from 'vitest';
import { ids, statementsOf, useApp } from './support.js';

const app = useApp({
  sql: `
    create table person (id int primary key, name text, boss_id int references person, handle text unique);
    create table post (id int primary key, author_id int references person, editor int references person, title text);
    create table shelf (room text, place int, label text, primary key (room, place));
    create table book (id int primary key, room text, place int, foreign key (room, place) references shelf);
    create table mention (id int primary key, handle text references person (handle));
    create schema billing;
    create table billing.invoice (id bigint primary key, person_id bigint references person, total numeric);
    create index on billing.invoice (person_id);
    create view post_counts as select author_id, count(*)::int as posts from post group by 1;
    create table note (id int primary key, about text);

    insert into person values (1, 'Ada', null, 'a'), (2, 'Bo', 1, 'b'), (3, 'Cy', 1, null), (4, 'Di', 2, 'd');
    insert into post values (1, 1, 2, 'x'), (2, 1, null, 'z'), (3, 2, 1, 'y'), (4, 1, 2, 'x'), (5, null, null, 'w');
    insert into shelf values ('a', 1, 'A1'), ('a', 2, 'A2'), ('b', 1, 'B1');
    insert into book values (1, 'a', 1), (2, 'b', 1), (3, 'a', null), (4, 'a', 1);
    insert into mention values (1, 'b'), (2, null);
    insert into billing.invoice values (1, 2, 1.50), (2, 2, 2.25), (3, 4, 9);
    insert into note values (1, '2'), (2, 'nobody')`,
  config: {
    schemas: ['public', 'billing'],
    relations: {
      person: { links: { counts: { to: 'post_counts', on: { id: 'author_id' } } } },
      post_counts: {
        links: {
          author: { to: 'person', on: { author_id: 'id' } },
          written: { to: 'post', on: { author_id: 'author_id' }, many: true },
        },
      },
      note: { links: { person: { to: 'person', on: { about: 'id' } } } },
    },
  },
});

test('links are named after their columns and relations', () => {
  const linksOf = (name) =>
    Object.values(app.inner.schema.getType(name).getFields())
      .filter(({ extensions }) => extensions.viewtide.link)
      .map((field) => `${field.name}: ${field.type}`)
      .filter((field) => !field.includes('_aggregate'))
      .sort();
  expect(linksOf('person')).toEqual([
    'billing_invoice: [billing_invoice!]!',
    'boss: person',
    'counts: post_counts',
    'mention: [mention!]!',
    'person_by_boss_id: [person!]!',
    'post_by_author_id: [post!]!',
    'post_by_editor: [post!]!',
  ]);
  expect(linksOf('post')).toEqual(['author: person', 'person_by_editor: person']);
  expect(linksOf('book')).toEqual(['shelf_by_room_place: shelf']);
});

describe('a link is followed', () => {
  test.each([
    [
      'to the same table',
      '{ it: person_by_pk(id: 2) { boss { name boss { name } } person_by_boss_id { name } } }',
      { boss: { name: 'Ada', boss: null }, person_by_boss_id: [{ name: 'Di' }] },
    ],
    [
      'by each of several keys to one table',
      '{ it: post_by_pk(id: 1) { author { name } person_by_editor { name post_by_editor(order_by: {id: asc}) { id } } } }',
      { author: { name: 'Ada' }, person_by_editor: { name: 'Bo', post_by_editor: [{ id: 1 }, { id: 4 }] } },
    ],
    [
      'by a composite key, unless a part is null',
      '{ it: book(order_by: {id: asc}) { shelf: shelf_by_room_place { label book_aggregate { aggregate { count } } } } }',
      [
        { shelf: { label: 'A1', book_aggregate: { aggregate: { count: 2 } } } },
        { shelf: { label: 'B1', book_aggregate: { aggregate: { count: 1 } } } },
        { shelf: null },
        { shelf: { label: 'A1', book_aggregate: { aggregate: { count: 2 } } } },
      ],
    ],
    [
      'to a unique column, and back from a null',
      '{ it: person(where: {id: {_in: [2, 3]}}, order_by: {id: asc}) { mention { person_by_handle { id } } mention_aggregate { aggregate { count max { id } } nodes { id } } } }',
      [
        {
          mention: [{ person_by_handle: { id: 2 } }],
          mention_aggregate: { aggregate: { count: 1, max: { id: 1 } }, nodes: [{ id: 1 }] },
        },
        { mention: [], mention_aggregate: { aggregate: { count: 0, max: { id: null } }, nodes: [] } },
      ],
    ],
    [
      'across schemas and integer sizes',
      '{ it: billing_invoice_by_pk(id: 1) { person { name billing_invoice_aggregate { aggregate { sum { total } } } } } }',
      { person: { name: 'Bo', billing_invoice_aggregate: { aggregate: { sum: { total: '3.75' } } } } },
    ],
    [
      'to and from a view',
      '{ it: person_by_pk(id: 2) { counts { posts author { name } written { title } } } }',
      { counts: { posts: 1, author: { name: 'Bo' }, written: [{ title: 'y' }] } },
    ],
    [
      'between unlike types',
      '{ it: note(order_by: {id: asc}) { person { name } } }',
      [{ person: { name: 'Bo' } }, { person: null }],
    ],
    [
      'with only __typename selected',
      '{ it: post_by_pk(id: 1) { author { __typename mention { __typename } } } }',
      { author: { __typename: 'person', mention: [] } },
    ],
  ])('%s', async (_, query, expected) => {
    expect((await app.read(query)).it).toEqual(expected);
  });
});

test('limit, offset and distinct_on count for each parent, and aliases keep their own arguments', async () => {
  const { person } = await app.read(
    `query ($limit: Int) { person(limit: 2) {
      last: post_by_author_id(order_by: {id: desc}, limit: $limit) { id }
      rest: post_by_author_id(offset: 1) { id }
      titles: post_by_author_id(distinct_on: title, order_by: [{title: asc}, {id: desc}]) { id }
      dearest: billing_invoice(order_by: {total: desc}, limit: 1) { id } } }`,
    { limit: 2 },
  );
  expect(person.map((row) => Object.values(row).map(ids))).toEqual([
    [[4, 2], [2, 4], [4, 2], []],
    [[3], [], [3], ['2']],
  ]);
});

test('fragments merge with the fields beside them, and follow @skip and @include', async () => {
  const query = `query ($more: Boolean!) { post_by_pk(id: 3) { author { id } ...rest } }
    fragment rest on post { title @skip(if: $more) author @include(if: $more) { boss { name } } }`;
  expect((await app.read(query, { more: false })).post_by_pk).toEqual({ author: { id: 2 }, title: 'y' });
  expect((await app.read(query, { more: true })).post_by_pk).toEqual({
    author: { id: 2, boss: { name: 'Ada' } },
  });
});

test.each([
  ['where: {post_by_author_id: {title: {_eq: "x"}}}', [1]],
  ['where: {_not: {post_by_author_id: {}}}', [3, 4]],
  ['where: {boss: {boss: {name: {_eq: "Ada"}}}}', [4]],
  ['where: {counts: {posts: {_gt: 1}}}', [1]],
  ['order_by: {boss: {name: desc_nulls_last}}', [4, 2, 3, 1]],
  ['order_by: {post_by_editor_aggregate: {count: desc}}', [2, 1, 3, 4]],
  ['order_by: {billing_invoice_aggregate: {sum: {total: desc_nulls_last}}}', [4, 2, 1, 3]],
  ['order_by: {counts: {posts: asc}}', [2, 1, 3, 4]],
])('people are filtered or ordered through links: %s', async (args, expected) => {
  expect(ids((await app.read(`{ person(${args}, limit: 9) { id } }`)).person)).toEqual(expected);
});

test('the SQL of a query depends on neither its offset nor its rows, so that it stays prepared', async () => {
  const query = 'query ($n: Int) { person(limit: 2, offset: $n) { post_by_editor { id } boss { id } } }';
  const textsAt = (n) => statementsOf(() => app.data(query, { n }));
  expect(await textsAt(3)).toEqual(await textsAt(1));
});

test('a request reads one snapshot, though a write commits between its statements', async () => {
  const writer = await app.database.connect();
  await writer.query('begin; lock table mention');
  const reading = app.data('{ person_by_pk(id: 2) { name mention { id } } }');
  await expect
    .poll(() => app.sql(`select 1 from pg_locks where relation = 'mention'::regclass and not granted`))
    .not.toEqual([]);
  await writer.query(`insert into mention values (3, 'b'); commit`);
  expect(await reading).toEqual({ person_by_pk: { name: 'Bo', mention: [{ id: 1 }] } });
  expect((await app.data('{ mention_by_pk(id: 3) { id } }')).mention_by_pk).toEqual({ id: 3 });
});

test('the number of statements follows the links selected, whatever the number of rows', async () => {
  const query = `{ person { post_by_author_id(limit: 2) { person_by_editor { boss { id } } }
    billing_invoice_aggregate { aggregate { count } } } }`;
  const count = async () => (await statementsOf(() => app.data(query))).length;
  expect(await count()).toBe(5);
  await app.sql(`insert into person select id, 'n', id - 1 from generate_series(5, 1500) id;
    insert into post select id, 1 + id % 1500, 1 + id % 700 from generate_series(6, 4000) id`);
  for (let run = 0; run < 5; run++) expect(await count()).toBe(5);
});
