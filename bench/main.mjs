import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Lab } from './harness/lab.mjs';
import { root } from './harness/root.mjs';
import { describeMachine } from './report/machine.mjs';
import { printResult, printSummary } from './report/print.mjs';
import { publish } from './report/publish.mjs';
import { scenarios } from './scenarios/index.mjs';

const usage = `Usage: node bench/main.mjs [scenario...] [--quick] [--profile] [--write] [--dist DIR]

  --quick     Tiny sizes, to check that everything runs. The figures mean nothing.
  --profile   Writes a CPU profile of each Viewtide server to bench/profiles/.
  --write     Puts the figures in docs/performance.md, and redraws its chart.
  --dist DIR  The build to measure. Default: dist/.

Scenarios: ${Object.keys(scenarios).join(', ')}`;

function refuse(problem) {
  console.error(`${problem}\n\n${usage}`);
  process.exit(2);
}

function readArguments() {
  const flag = { type: 'boolean', default: false };
  const dist = { type: 'string', default: join(root, 'dist') };
  try {
    return parseArgs({
      options: { quick: flag, profile: flag, write: flag, help: flag, dist },
      allowPositionals: true,
    });
  } catch (error) {
    return refuse(error.message);
  }
}

async function runScenario(name, options) {
  const { sizes, run } = scenarios[name];
  const lab = new Lab(name, options);
  const startedMs = performance.now();
  let failure;
  try {
    await run(lab, options.quick ? { ...sizes.full, ...sizes.quick } : sizes.full);
  } catch (error) {
    console.error(error);
    failure = error.message.split('\n')[0];
  }
  await lab.close();
  const seconds = Math.round((performance.now() - startedMs) / 1000);
  return { figures: lab.figures, facts: lab.facts, failure, seconds, machine: describeMachine(lab.database) };
}

const { values, positionals } = readArguments();
const options = { ...values, dist: resolve(values.dist) };
if (options.help) {
  console.log(usage);
  process.exit(0);
}
for (const name of positionals)
  if (!Object.hasOwn(scenarios, name)) refuse(`There is no scenario "${name}".`);
if (options.write && (options.quick || options.profile))
  refuse('--write takes only full-size runs with no profiler. Leave out --quick and --profile.');
if (!existsSync(join(options.dist, 'index.js')))
  refuse(`${options.dist} holds no build. Run "npm run build".`);

// Exit handlers stop PostgreSQL and the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(scenarios)) {
  console.log(`\n${name}`);
  const result = await runScenario(name, options);
  results.push(result);
  printResult(result);
  if (options.write) await publish(name, result, Object.keys(scenarios));
}
printSummary(results, options);
process.exit(results.some(({ failure }) => failure) ? 1 : 0);
