// Installs a folder's dependencies unless they are newer than its lockfile, so that one npm command is enough.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';

// On an older Node, npm silently leaves out the native parts of Vite, which then fails to load.
const [major, minor] = process.versions.node.split('.').map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(
    `The examples and tests need Node 20.19, or 22.12 or later. This is Node ${process.versions.node}.`,
  );
  process.exit(1);
}

const folder = resolve(process.argv[2] ?? '.');
const changedAt = (path) => statSync(join(folder, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  const { status } = spawnSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
    cwd: folder,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  process.exitCode = status ?? 1;
}
