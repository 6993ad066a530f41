#!/usr/bin/env node
import { CommanderError } from 'commander';
import { ConfigError } from '../support/errors.js';
import { messageOf, printNotice, printResult } from './output.js';
import { createProgram } from './program.js';

async function main(): Promise<number> {
  try {
    await createProgram().parseAsync();
    return 0;
  } catch (error) {
    const isUsage = error instanceof CommanderError;
    if (isUsage && error.exitCode === 0) return 0;
    const message = messageOf(error);
    if (!isUsage) printNotice(message);
    if (process.argv.includes('--json')) printResult({ json: true }, { error: { message } }, []);
    return isUsage || error instanceof ConfigError ? 2 : 1;
  }
}

const outputs = [process.stdout, process.stderr];
// A reader such as `head` may leave early.
for (const output of outputs) output.on('error', () => {});
const exitCode = await main();
await Promise.all(outputs.map((output) => new Promise((resolve) => output.write('', resolve))));
// A config may have left a timer or a connection open.
process.exit(exitCode);
