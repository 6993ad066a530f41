import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { makeProject } from '../support/cli.js';

const source =
  "import { defineConfig, sql } from 'viewtide';\nexport default defineConfig({\n  views: { 期间: sql`SELECT\n'é'` },\n});\n";
const expected = { views: { 期间: "SELECT\n'é'" } };
const load = (files, file?) => loadConfig({ cwd: makeProject(files), file });

async function failureOf(files, file?) {
  const cwd = makeProject(files);
  const error = await loadConfig({ cwd, file }).catch((error) => error);
  expect(error.name).toBe('ConfigError');
  return error.message.replaceAll(`${cwd}/`, '');
}

afterEach(() => void vi.unstubAllEnvs());

describe('loadConfig', () => {
  test('needs no config', async () => {
    expect(await load({})).toEqual({});
  });

  describe.each(['module', 'commonjs'])('in a package of type %s', (type) => {
    test.each(['ts', 'mts', 'js', 'mjs'])(
      'reads .%s, and reads it again after an edit',
      async (extension) => {
        const name = `viewtide.config.${extension}`;
        const cwd = makeProject({ 'package.json': JSON.stringify({ type }), [name]: source });
        expect(await loadConfig({ cwd })).toEqual(expected);
        writeFileSync(join(cwd, name), "export default { retention: await Promise.resolve('2h') };");
        expect(await loadConfig({ cwd })).toEqual({ retention: '2h' });
      },
    );
  });

  test('decodes an imported file as it does the config', async () => {
    const config = { 'viewtide.config.ts': "export { default } from './part';" };
    const part = "// A part\nexport default { dataDir: 'café' };";
    expect(await load({ ...config, 'part.ts': Buffer.from(`\uFEFF${part}`, 'utf16le') })).toEqual({
      dataDir: 'café',
    });
    expect(await failureOf({ ...config, 'part.ts': Buffer.from(part, 'latin1') })).toContain(
      'part.ts, line 2, is not UTF-8',
    );
  });

  test.each(['cjs', 'json'])('does not pass over a .%s config', async (extension) => {
    const name = `viewtide.config.${extension}`;
    expect(await failureOf({ [name]: '{}' })).toBe(
      `${name} cannot be read. A config is a module that ends in .ts, .mts, .js, .mjs.`,
    );
    expect(await load({ [name]: '{}', 'viewtide.config.ts': source })).toEqual(expected);
  });

  test('reads module.exports', async () => {
    const text = "const { claim } = require('viewtide');\nmodule.exports = { x: claim('sub') };";
    expect(await load({ 'viewtide.config.js': text })).toEqual({ x: { claim: 'sub' } });
  });

  test.each([
    ['a byte-order mark', `\uFEFF${source}`],
    ['CRLF', source.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${source}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\uFEFF${source}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(source, 'utf16le')],
  ])('reads a file with %s', async (_, content) => {
    expect(await load({ 'viewtide.config.ts': content })).toEqual(expected);
  });

  test('reads from a path with spaces, with the .env beside it and the real environment winning', async () => {
    vi.stubEnv('LOAD_TEST_B', 'real');
    const files = {
      'my app #1/my config.ts':
        'export default [process.env.LOAD_TEST_A, process.env.LOAD_TEST_B, process.env.LOAD_TEST_C];',
      'my app #1/.env':
        '\uFEFFLOAD_TEST_A="a b" # note\r\n\r\n# note\r\nLOAD_TEST_B=file\r\nexport LOAD_TEST_C=c=d\r\n',
    };
    expect(await load(files, 'my app #1/my config.ts')).toEqual(['a b', 'real', 'c=d']);
  });

  const showsVariables = {
    'viewtide.config.mjs': 'export default [process.env.LOAD_TEST_A, process.env.LOAD_TEST_B];',
  };
  test.each([
    ['  \n\t\nLOAD_TEST_A=1', '1'],
    ['  # LOAD_TEST_A=1\n\n#\n  LOAD_TEST_A = 2 ', '2'],
    ['LOAD_TEST_A=', ''],
    ['LOAD_TEST_A= # none', ''],
    ['LOAD_TEST_A=pass#word # note', 'pass#word'],
    ["LOAD_TEST_A='a # \\n \"b\"' # it's", 'a # \\n "b"'],
    ['LOAD_TEST_A="a\\nb\nc"', 'a\nb\nc'],
    ['LOAD_TEST_A=1\nLOAD_TEST_A=2', '2'],
  ])('reads %j in .env as %j, and the line after it', async (text, value) => {
    expect(await load({ ...showsVariables, '.env': `${text}\nLOAD_TEST_B=next\n  ` })).toEqual([
      value,
      'next',
    ]);
  });

  test('names the line of .env that it cannot read, and does not quote it', async () => {
    expect(await failureOf({ ...showsVariables, '.env': 'LOAD_TEST_A="a\nb"\nhunter2\nLOAD_TEST_B=1' })).toBe(
      '.env, line 3, is not NAME=value. Mend it, or start it with #.',
    );
  });

  test.each(['ts', 'mjs', 'js'])('follows edits to .env and to an imported .%s file', async (extension) => {
    const part = (value) => `import 'viewtide'; export default ${value};`;
    const cwd = makeProject({
      'package.json': '{ "type": "module" }',
      'viewtide.config.ts': `import part from './part.${extension}';\nexport default [part.n, process.env.LOAD_TEST_A];`,
      [`part.${extension}`]: part('{ "n": 1 }'),
      '.env': 'LOAD_TEST_A=1',
    });
    const files = new Set();
    expect(await loadConfig({ cwd, onFile: (file) => files.add(file) })).toEqual([1, '1']);
    expect(files).toContain(join(cwd, `part.${extension}`));
    writeFileSync(join(cwd, `part.${extension}`), part('{ "n": 2 }'));
    writeFileSync(join(cwd, '.env'), '');
    expect(await loadConfig({ cwd })).toEqual([2, undefined]);
  });

  test.each([
    [
      "export default {\n  secret: 'hunter2' oops\n};",
      'Cannot load viewtide.config.ts: Unexpected token, expected "," (line 2)',
    ],
    ['\n\nexport default { a: missing };', 'Cannot load viewtide.config.ts: missing is not defined (line 3)'],
    [
      "import 'not-installed';",
      "Cannot load viewtide.config.ts: Cannot find module 'not-installed' (line 1)",
    ],
    [
      'export const config = {};',
      'viewtide.config.ts has no default export. Write: export default defineConfig({ … })',
    ],
    ['', 'viewtide.config.ts has no default export. Write: export default defineConfig({ … })'],
    [
      Buffer.from("\nexport default 'café';", 'latin1'),
      'viewtide.config.ts, line 2, is not UTF-8 text. Save the file as UTF-8.',
    ],
  ])('says in one line what is wrong with %j', async (content, message) => {
    expect(await failureOf({ 'viewtide.config.ts': content })).toBe(message);
  });

  test('does not guess which file was meant', async () => {
    expect(await failureOf({ 'viewtide.config.ts': source, 'viewtide.config.js': source })).toBe(
      'Both viewtide.config.ts and viewtide.config.js exist. Remove one, or choose with --config.',
    );
    expect(await failureOf({}, 'a.ts')).toBe(
      'There is no config at a.ts. Check the path, or run "viewtide init".',
    );
    expect(await failureOf({}, 'a.yml')).toBe('--config must name a file that ends in .ts, .mts, .js, .mjs.');
  });
});
