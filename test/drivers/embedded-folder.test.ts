import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, inject, it, onTestFinished } from 'vitest';
import { lockFolder } from '../../src/engine/drivers/embedded/folder-lock.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { makeTempFolder } from '../support/temp-folders.js';

const newFolder = () => makeTempFolder(inject('runFolder'));

function startWriter(dataDir) {
  const script = fileURLToPath(new URL('embedded-writer.ts', import.meta.url));
  const load = `require('jiti').createJiti(process.cwd()).import(process.argv[1])`;
  const child = spawn(process.execPath, ['-e', load, script, dataDir], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const acknowledged = [];
  createInterface(child.stdout).on('line', (id) => acknowledged.push(id));
  const kill = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onTestFinished(kill);
  return { pid: child.pid, acknowledged, kill };
}

it('keeps a second process out, and every acknowledged write through repeated kills', async () => {
  const database = await createDatabase('embedded');
  const { dataDir } = database.config;
  const acknowledged = [];
  for (let round = 0; round < 2; round++) {
    const writer = startWriter(dataDir);
    await expect.poll(() => writer.acknowledged.length).toBeGreaterThan(100);
    await expect(openTestDriver({ dataDir })).rejects.toMatchObject({
      name: 'SetupError',
      message: expect.stringContaining(`${dataDir} is in use by process ${writer.pid}.`),
    });
    await writer.kill();
    acknowledged.push(...writer.acknowledged);
  }
  const stored = await database.sql('SELECT id, count(*) AS halves FROM pair GROUP BY id');
  const ids = new Set(stored.map(({ id }) => id));
  expect(acknowledged.filter((id) => !ids.has(id))).toEqual([]);
  expect(stored.filter(({ halves }) => halves !== '2')).toEqual([]);
});

it('makes a whole database after a kill in the middle of its creation', async () => {
  const dataDir = join(newFolder(), 'new', '.viewtide');
  const writer = startWriter(dataDir);
  await expect.poll(() => existsSync(join(dataDir, 'pgdata.draft/base')), { interval: 5 }).toBe(true);
  await writer.kill();

  const driver = await openTestDriver({ dataDir });
  const { rows } = await driver.query(
    "SELECT '[3,4]'::vector <-> '[0,0]', current_setting('enable_seqscan')",
  );
  await driver.close();
  expect(rows).toEqual([['5', 'on']]);
  expect(readdirSync(dataDir).sort()).toEqual(['.gitignore', 'lock', 'pgdata', 'viewtide.json']);
  expect(readFileSync(join(dataDir, '.gitignore'), 'utf8')).toBe('*\n');
  expect(JSON.parse(readFileSync(join(dataDir, 'viewtide.json'), 'utf8'))).toEqual({
    format: 1,
    postgres: Number(readFileSync(join(dataDir, 'pgdata/PG_VERSION'), 'utf8')),
  });
});

it.each([
  ['notes.txt', 'mine', 'holds files that are not an embedded Viewtide database'],
  ['viewtide.json', '{"name":"something else"}', 'holds files that are not an embedded Viewtide database'],
  ['viewtide.json', '{"format":2,"postgres":19}', 'was made by a newer Viewtide'],
  ['viewtide.json', '{"format":1,"postgres":99}', 'was made by a newer Viewtide'],
  ['viewtide.json', '{"format":1,"postgres":17}', 'belongs to PostgreSQL 17'],
])('refuses a folder with %s holding %s, and leaves it alone', async (name, content, reason) => {
  const dataDir = newFolder();
  writeFileSync(join(dataDir, name), content);
  await expect(openTestDriver({ dataDir })).rejects.toMatchObject({
    name: 'SetupError',
    message: expect.stringContaining(reason),
  });
  expect(readdirSync(dataDir)).toEqual([name]);
});

it('says so when the folder cannot be made', async () => {
  const dataDir = join(newFolder(), 'file');
  writeFileSync(dataDir, '');
  await expect(openTestDriver({ dataDir })).rejects.toThrow(
    `Cannot keep the embedded database in ${dataDir}`,
  );
});

it('says so when the files are damaged, and does not start afresh over them', async () => {
  const { dataDir } = (await createDatabase('embedded')).config;
  writeFileSync(join(dataDir, 'pgdata/global/pg_control'), 'damaged');
  await expect(openTestDriver({ dataDir })).rejects.toThrow(
    `The embedded database in ${dataDir} did not start`,
  );
  expect(readFileSync(join(dataDir, 'pgdata/global/pg_control'), 'utf8')).toBe('damaged');
});

it('gives the lock to exactly one of many, however long the path', async () => {
  const folder = join(newFolder(), 'deep'.repeat(40));
  mkdirSync(folder);
  const outcomes = await Promise.allSettled(Array.from({ length: 5 }, () => lockFolder(folder)));
  const winners = outcomes.filter(({ status }) => status === 'fulfilled');
  expect(winners).toHaveLength(1);
  winners[0].value();
  (await lockFolder(folder))();
});
