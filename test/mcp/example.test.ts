import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cliPath, makeProject } from '../support/cli.js';

test("the example's agent sleeps until the third failure, and opens an incident", async () => {
  const temp = makeProject();
  const env = {
    ...process.env,
    TMPDIR: temp,
    JITI_FS_CACHE: 'false',
    JITI_ALIAS: JSON.stringify({ viewtide: join(cliPath(), '../../index.js') }),
  };
  const command = ['node_modules/jiti/lib/jiti-cli.mjs', 'examples/agent/main.ts'];
  const { stdout } = await promisify(execFile)(process.execPath, command, { env });
  expect(stdout.trim().split('\n').slice(1)).toEqual([
    'agent    waits on the view "alerts"',
    'monitor  reports that search passed',
    'monitor  reports that checkout failed',
    'monitor  reports that search failed',
    'monitor  reports that checkout failed',
    'monitor  reports that checkout failed',
    'agent    is woken: checkout has failed 3 checks',
    'agent    opens incident 1: HTTP 502, timeout',
  ]);
  expect(readdirSync(temp)).toEqual([]);
});
