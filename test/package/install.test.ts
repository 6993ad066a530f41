import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { clientsOf } from '../support/clients.js';
import { makeTempFolder, removeFolder } from '../support/temp-folders.js';
import { copyRepository, makeUserProject, root, run, serve, tool } from './support.js';

const folder = makeTempFolder();
const repository = join(folder, 'repository');
const { peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
let tarball: string;

beforeAll(async () => {
  await copyRepository(repository);
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'));
  await run(repository, 'npm', 'pack', '--pack-destination', folder);
  tarball = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  );
});
afterAll(() => removeFolder(folder));

async function expectStarterToWork(project: string) {
  await run(project, 'npx', '--no', 'viewtide', 'init');
  const api = clientsOf(await serve(project, 'npx', '--no', 'viewtide', 'dev'));
  const feed = api.subscribe('subscription { leaderboard { player_id total } }');
  await api.data('mutation { insert_game_events_one(object: { player_id: "ada", score: 10 }) { id } }');
  const { data } = await feed.until(({ data }) => data.leaderboard.length > 0);
  await api.closeSockets();
  expect(data.leaderboard).toEqual([{ player_id: 'ada', total: '10' }]);
}

async function expectTypesToResolve(project: string) {
  writeFileSync(
    join(project, 'types.mts'),
    `import { createViewtide, defineConfig } from 'viewtide';
    import { liveList } from 'viewtide/client';
    import { useLiveList } from 'viewtide/react';
    // @ts-expect-error
    defineConfig({ tabels: {} });
    // @ts-expect-error
    liveList(1, '', { key: useLiveList.name });
    await createViewtide({}, {
      extend(builder) {
        builder.objectField('task', 'loud', (t) => t.string({ resolve: (row) => String(row.title) }));
        // @ts-expect-error
        builder.queryField('me', (t) => t.string({ resolve: (_, __, { user }) => user }));
      },
    });`,
  );
  const nodeTypes = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', ...nodeTypes];
  expect(await run(project, tool('tsc'), ...flags, 'types.mts')).toBe('');
}

test('publint and attw find nothing', async () => {
  expect(await run(folder, tool('publint'), '--strict', tarball)).toContain('All good');
  await run(folder, tool('attw'), '--profile', 'esm-only', '--no-definitely-typed', tarball);
});

describe("from a tarball, beside the user's own oldest graphql", () => {
  const project = join(folder, 'from tarball');
  beforeAll(async () => {
    await run(
      makeUserProject(project),
      'npm',
      'install',
      '--save-exact',
      `graphql@${peerDependencies.graphql.slice(1)}`,
    );
    await run(project, 'npm', 'install', tarball);
  });

  test('init and dev work', () => expectStarterToWork(project));
  test('the types resolve', () => expectTypesToResolve(project));

  test("the schema belongs to the user's graphql", async () => {
    const script = `import { isSchema, printSchema } from 'graphql';
      import { createViewtide } from 'viewtide';
      const app = await createViewtide({ dataDir: 'own', tables: { note: { columns: { id: 'int' } } } });
      console.log(isSchema(app.schema), printSchema(app.schema).includes('note_changes'));
      await app.close();`;
    writeFileSync(join(project, 'own.mjs'), script);
    expect(await run(project, 'node', 'own.mjs')).toContain('true true');
  });
});

test('from a git URL, init and dev work and the types resolve', { timeout: 900_000 }, async () => {
  const project = makeUserProject(join(folder, 'from git'));
  await run(project, 'npm', 'install', `git+${pathToFileURL(repository)}`);
  await expectStarterToWork(project);
  await expectTypesToResolve(project);
});

test('in a fresh clone, npm start alone serves the leaderboard', { timeout: 900_000 }, async () => {
  await run(folder, 'git', 'clone', repository, 'clone');
  const url = await serve(join(folder, 'clone'), 'npm', 'start');
  expect((await clientsOf(url).data('{ leaderboard { total } }')).leaderboard).toHaveLength(10);
  expect(await (await fetch(new URL('/', url))).text()).toContain('<title>Leaderboard');
  expect((await fetch(new URL('/readyz', url))).status).toBe(200);
});
