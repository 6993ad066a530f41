// Writes schema/ from the examples' configs, and their typed documents from schema/. `--check` only compares.
import { spawnSync } from 'node:child_process';

const flags = process.argv.slice(2);
const generate = (example, out) => [
  'dist/cli/main.js',
  'generate',
  '--config',
  `examples/${example}/viewtide.config.ts`,
  '--out',
  out,
];

for (const command of [
  generate('leaderboard', 'schema'),
  generate('dashboard', 'schema/dashboard'),
  ['node_modules/@graphql-codegen/cli/esm/bin.js'],
]) {
  // The committed files describe the configs alone, whatever database the shell points at.
  const env = { ...process.env, DATABASE_URL: '' };
  const { status } = spawnSync(process.execPath, [...command, ...flags], { stdio: 'inherit', env });
  if (status !== 0) {
    if (flags.includes('--check')) console.error('Run "npm run generate", and commit what it changes.');
    process.exit(status ?? 1);
  }
}
