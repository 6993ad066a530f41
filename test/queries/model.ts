import fc from 'fast-check';

// Each generated part carries its GraphQL and, written apart from the product's compiler, its SQL.

export const setupSql = `
  create type mood as enum ('low', 'fine', 'high');
  create table team (id int primary key, name text, founded date);
  create table player (id bigint primary key, team_id smallint references team, name varchar(8) not null,
    rating numeric, mood mood, active boolean);
  create index on player (team_id);
  create table goal (season int, id int, player_id int references player, minute int, speed float8,
    primary key (season, id));
  select setseed(0.25);
  create function maybe(value anyelement) returns anyelement language sql as 'select case when random() < 0.75 then value end';
  insert into team select id, maybe((array['ab', 'Ab', 'b', ''])[1 + id % 4]), maybe(date '2020-01-01' + id % 3)
    from generate_series(1, 8) id;
  insert into player select id, maybe(1 + floor(random() * 6)), (array['ab', 'Ab', 'b', 'a%', 'é'])[1 + floor(random() * 5)],
    maybe(round(floor(random() * 4)::numeric / 2, 1 + id % 2)), maybe((enum_range(null::mood))[1 + id % 3]), maybe(random() < 0.5)
    from generate_series(1, 24) id;
  insert into goal select n % 3, n / 3, maybe(1 + floor(random() * 18)), maybe(floor(random() * 5)), maybe(floor(random() * 4) / 4)
    from generate_series(0, 39) n;
  drop function maybe;
  analyze`;

const numbers = (...values) => values.map((value) => [String(value), String(value)]);
const strings = (...values) => values.map((value) => [JSON.stringify(value), `'${value}'`]);
const words = strings('ab', 'Ab', 'b', '', 'a%', 'é');

/** For each column, values to compare it with. For each link, its target and the columns on both sides. */
export const tables = {
  team: {
    key: ['id'],
    columns: { id: numbers(1, 4, 9), name: words, founded: strings('2020-01-01', '2020-01-02') },
    one: {},
    many: { player: ['player', 'id', 'team_id'] },
  },
  player: {
    key: ['id'],
    columns: {
      id: numbers(2, 11, 20),
      team_id: numbers(1, 3, 7),
      name: words,
      rating: strings('0.5', '1.000', '1.25'),
      mood: ['low', 'fine', 'high'].map((label) => [label, `'${label}'`]),
      active: numbers(true, false),
    },
    one: { team: ['team', 'team_id', 'id'] },
    many: { goal: ['goal', 'id', 'player_id'] },
  },
  goal: {
    key: ['season', 'id'],
    columns: {
      season: numbers(0, 1),
      id: numbers(0, 5),
      minute: numbers(0, 2, 4),
      speed: numbers(0.25, 0.6),
    },
    one: { player: ['player', 'player_id', 'id'] },
    many: {},
  },
};

const comparisons = { _eq: '=', _neq: '!=', _gt: '>', _gte: '>=', _lt: '<', _lte: '<=' };
const patterns = {
  _like: 'like',
  _nlike: 'not like',
  _ilike: 'ilike',
  _nilike: 'not ilike',
  _regex: '~',
  _iregex: '~*',
};
const entryOf = (object) => fc.constantFrom(...Object.entries(object));

function condition(table) {
  return entryOf(tables[table].columns).chain(([column, values]) => {
    const value = fc.constantFrom(...values);
    const on = (graphql, sql) => ({
      graphql: `{${column}: {${graphql}}}`,
      sql: (row) => sql(`${row}.${column}`),
    });
    const compare = (operators, operand) =>
      fc
        .tuple(entryOf(operators), operand)
        .map(([[name, symbol], [graphql, sql]]) =>
          on(`${name}: ${graphql}`, (cell) => `${cell} ${symbol} ${sql}`),
        );
    return fc.oneof(
      { weight: 3, arbitrary: compare(comparisons, value) },
      fc.boolean().map((wanted) => on(`_is_null: ${wanted}`, (cell) => `(${cell} is null) = ${wanted}`)),
      fc
        .tuple(fc.boolean(), fc.array(value, { maxLength: 3 }))
        .map(([wanted, list]) =>
          on(
            `${wanted ? '_in' : '_nin'}: [${list.map(([graphql]) => graphql)}]`,
            (cell) => `(${['false', ...list.map(([, sql]) => `${cell} = ${sql}`)].join(' or ')}) = ${wanted}`,
          ),
        ),
      ...(column === 'name'
        ? [compare(patterns, fc.constantFrom(...strings('a%', '_b', 'A', '%', 'a\\%')))]
        : []),
    );
  });
}

export function filter(table, depth = 3) {
  if (depth === 0) return condition(table);
  const inner = filter(table, depth - 1);
  const links = Object.entries({ ...tables[table].one, ...tables[table].many }).map(
    ([link, [target, near, far]]) =>
      filter(target, depth - 1).map(({ graphql, sql }) => ({
        graphql: `{${link}: ${graphql}}`,
        sql: (row) =>
          `(select count(*) from ${target} ${row}x where ${row}x.${far} = ${row}.${near} and (${sql(`${row}x`)})) > 0`,
      })),
  );
  return fc.oneof(
    condition(table),
    inner.map(({ graphql, sql }) => ({ graphql: `{_not: ${graphql}}`, sql: (row) => `not (${sql(row)})` })),
    fc.tuple(fc.constantFrom('and', 'or'), fc.array(inner, { maxLength: 3 })).map(([word, parts]) => ({
      graphql: `{_${word}: [${parts.map(({ graphql }) => graphql)}]}`,
      sql: (row) => [String(word === 'and'), ...parts.map(({ sql }) => `(${sql(row)})`)].join(` ${word} `),
    })),
    ...links,
  );
}

const measures = { player: ['rating', 'id'], goal: ['minute', 'speed'] };

function term(table) {
  const { columns, one, many } = tables[table];
  const own = fc
    .constantFrom(...Object.keys(columns))
    .map((column) => ({ graphql: (way) => `{${column}: ${way}}`, sql: (row) => `${row}.${column}` }));
  const linked = Object.entries(one).map(([link, [target, near, far]]) =>
    term(target).map(({ graphql, sql }) => ({
      graphql: (way) => `{${link}: ${graphql(way)}}`,
      sql: (row) => `(select ${sql(`${row}y`)} from ${target} ${row}y where ${row}y.${far} = ${row}.${near})`,
    })),
  );
  const aggregated = Object.entries(many).map(([link, [target, near, far]]) =>
    fc
      .tuple(fc.constantFrom('count', 'sum', 'avg', 'min', 'max'), fc.constantFrom(...measures[target]))
      .map(([name, column]) => ({
        graphql: (way) => `{${link}_aggregate: {${name}: ${name === 'count' ? way : `{${column}: ${way}}`}}}`,
        sql: (row) =>
          `(select ${name}(${name === 'count' ? '*' : `z.${column}`}) from ${target} z where z.${far} = ${row}.${near})`,
      })),
  );
  return fc.oneof({ weight: 3, arbitrary: own }, ...linked, ...aggregated);
}

const ways = ['asc', 'desc', 'asc_nulls_first', 'asc_nulls_last', 'desc_nulls_first', 'desc_nulls_last'];

/** Ties go by the key, ascending. */
export function order(table) {
  return fc
    .array(fc.tuple(term(table), fc.constantFrom(...ways)), { minLength: 1, maxLength: 3 })
    .map((terms) => ({
      graphql: `[${terms.map(([{ graphql }, way]) => graphql(way))}]`,
      sql: (row) =>
        [
          ...terms.map(([{ sql }, way]) => `${sql(row)} ${way.replaceAll('_', ' ')}`),
          ...tables[table].key.map((column) => `${row}.${column}`),
        ].join(),
    }));
}

export const slice = fc
  .tuple(fc.option(fc.nat(6), { freq: 3 }), fc.constantFrom(0, 0, 1, 3))
  .map(([limit, offset]) => ({
    graphql: `limit: ${limit}, offset: ${offset}`,
    sql: `limit ${limit} offset ${offset}`,
  }));
