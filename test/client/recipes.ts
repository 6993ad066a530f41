import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeProject } from '../support/cli.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A project of a page's code blocks, each of which names its file in its first line. */
export function projectOf(page: string, edit = (code: string) => code): string {
  const text = readFileSync(join(root, 'docs', page), 'utf8');
  const blocks = [...text.matchAll(/^```tsx?\n\/\/ (\S+)\n(.*?)^```/gms)];
  if (blocks.length !== text.match(/^```tsx?$/gm)!.length)
    throw new Error(`A block of ${page} names no file.`);
  const folder = makeProject({
    ...Object.fromEntries(blocks.map(([, name, code]) => [name, edit(code)])),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({
      extends: join(root, 'examples/tsconfig.json'),
      compilerOptions: { rootDir: '/' },
      include: ['.'],
    }),
  });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}

export function runTool(cwd: string, name: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(join(root, 'node_modules/.bin', name), args, {
    cwd,
    encoding: 'utf8',
    // graphql-codegen prints no errors under `test`.
    env: { ...process.env, NODE_ENV: 'development' },
  });
  return { status, output: stdout + stderr };
}
