// Builds when the package is packed or installed from git. `npm ci --omit=dev` has no compiler, and needs none.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';

const compiler = 'node_modules/typescript/bin/tsc';

if (existsSync(compiler) && existsSync('src')) {
  // What an earlier build left of files since removed must not be packed.
  if (['pack', 'publish'].includes(process.env.npm_command)) rmSync('dist', { recursive: true, force: true });
  process.exitCode = spawnSync(process.execPath, [compiler, '--noCheck'], { stdio: 'inherit' }).status ?? 1;
}
