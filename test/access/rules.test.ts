import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { claim } from '../../src/config/define.js';
import { serveDatabase } from '../support/app.js';
import { configFile, makeProject, runCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';
import { secret } from './support.js';

let database;
beforeAll(async () => {
  database = await createDatabase(
    'postgres',
    `CREATE TABLE author (id int PRIMARY KEY, org text);
     CREATE TABLE post (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, author_id int REFERENCES author, title text);
     CREATE VIEW titles AS SELECT title FROM post;
     CREATE SCHEMA shop;
     CREATE TABLE shop.author (id int);`,
  );
});
afterAll(() => database.drop());

async function outcomeOf(config) {
  try {
    await (await serveDatabase(database, { config: { jwt: { secret }, ...config } })).stop();
    return 'started';
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

describe('the start stops at', () => {
  const select = (where) => ({ access: { select: { where } } });
  test.each([
    [{ filterBy: 'org' }, 'filterBy: "post" has no column "org".'],
    [{ omit: ['titel'] }, 'omit: "post" has no column "titel". Did you mean "title"?'],
    [
      select({ autor: {} }),
      'access.select.where.autor: "post" has no column or link "autor". Did you mean "author"',
    ],
    [
      select({ author: { orgs: { _eq: claim('org') } } }),
      'access.select.where.author.orgs: "author" has no column or link "orgs". Did you mean "org"?',
    ],
    [
      select({ id: { _like: '1' } }),
      'access.select.where.id._like: a column of type int4 has no operator "_like".',
    ],
    [
      select({ id: claim('sub') }),
      'access.select.where.id.claim: a column of type int4 has no operator "claim". Write { _eq: claim(…) }.',
    ],
    [select({ id: 1 }), 'access.select.where.id must be an object, such as { _eq: … } for a column.'],
    [select({ id: { _eq: 'one' } }), 'access.select.where.id._eq: '],
    [select({ id: { _eq: null } }), 'access.select.where.id._eq is null.'],
    [select({ id: {} }), 'access.select.where.id has no condition.'],
    [select({ id: { _in: [claim('a'), 'one'] } }), 'access.select.where.id._in: '],
    [
      { access: { update: [{}, { when: { role: 'x' }, columns: ['titel'] }] } },
      'access.update[1].columns: "post" has no column "titel".',
    ],
    [
      { access: { insert: { set: { owner: claim('sub') } } } },
      'access.insert.set: "post" has no column "owner".',
    ],
    [{ access: { insert: { set: { id: 1 } } } }, 'access.insert.set: "id" is generated'],
    [
      { access: { select: { set: { title: 'x' } } } },
      'access.select.set: only insert and update rules set columns.',
    ],
    [
      { access: { select: { when: { role: claim('role') } } } },
      "access.select.when: write a claim's name and its value",
    ],
  ])('the rule %j', async (post, problem) => {
    expect(await outcomeOf({ relations: { post } })).toContain(`ConfigError: relations.post.${problem}`);
  });

  test('a relation that is not there', async () => {
    expect(await outcomeOf({ relations: { posts: { access: { select: true } } } })).toBe(
      'ConfigError: relations.posts: there is no table or view "posts" in public. Did you mean "post"?',
    );
  });

  test('a name that would open the relations of two schemas', async () => {
    const [schemas, rule] = [['shop', 'public'], { access: { select: 'public' } }];
    expect(await outcomeOf({ schemas, relations: { author: rule } })).toBe(
      'ConfigError: relations.author could mean "public.author" or "shop.author". Write the one that you mean.',
    );
    expect(await outcomeOf({ schemas, relations: { 'shop.author': rule } })).toBe('started');
  });
});

describe('status', () => {
  const relations = {
    author: { filterBy: 'org' },
    post: {
      access: {
        select: 'public',
        insert: { columns: ['title'], set: { author_id: claim('sub') } },
        update: [{ where: { author_id: { _eq: claim('sub') } } }, { when: { role: 'admin' } }],
      },
    },
  };
  const run = (command, config) =>
    runCli([command], { cwd: makeProject(configFile({ ...database.config, relations, ...config })) });

  test('shows who can do what on each relation', async () => {
    const { stdout } = await run('status', { jwt: { secret } });
    const lines = stdout.split('\n').map((line) => line.trim().replace(/\s+/g, ' '));
    expect(lines.filter((line) => /^(select|insert|update|delete) /.test(line))).toEqual([
      'select any token, where org = claim(org)',
      ...['insert', 'update', 'delete'].map((action) => `${action} nobody`),
      'select anyone',
      'insert any token, columns [title], setting { author_id: claim(sub) }',
      'update any token, where { author_id: { _eq: claim(sub) } }; or a token with { role: "admin" }',
      'delete nobody',
      'select nobody',
      ...['insert', 'update', 'delete'].map((action) => `${action} not available`),
    ]);
    expect(stdout).not.toContain(secret);
  });

  test('warns that rules are not in force without jwt', async () => {
    expect((await run('status', {})).stdout).toContain('author: Its access rules are not in force');
  });

  test('is not reached, nor is serve, with a jwt whose secret is unset', async () => {
    for (const command of ['status', 'serve']) {
      const { code, stderr } = await run(command, { jwt: { secret: undefined } });
      expect([code, stderr]).toEqual([2, expect.stringContaining('jwt.secret is missing or empty')]);
    }
  });
});
