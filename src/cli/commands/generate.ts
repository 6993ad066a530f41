import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lexicographicSortSchema, printSchema } from 'graphql';
import { declaredNames } from '../../app/check-config.js';
import type { Settings } from '../../config/settings.js';
import type { Api } from '../../graphql/api.js';
import { buildApi } from '../../graphql/build-api.js';
import { ConfigError, SetupError } from '../../support/errors.js';
import { pendingSteps, push } from '../../sync/push.js';
import { readSettings, type Flags } from '../flags.js';
import { printCacheSettings } from '../generated/cache-settings.js';
import { printScalarMap } from '../generated/scalar-map.js';
import { printResult } from '../output.js';
import { withEngine } from '../with-engine.js';
import { writeFile } from '../write-file.js';

export async function run(flags: Flags & { out: string; check?: boolean }): Promise<void> {
  if (flags.out.trim() === '') throw new ConfigError('--out is empty. Give it a folder, or leave it out.');
  const settings = await readSettings(flags);
  const api = await (settings.database ? readFromDatabase(settings) : buildFromConfig(settings));
  const schema = lexicographicSortSchema(api.schema);
  const contents = new Map([
    [join(flags.out, 'schema.graphql'), `${printSchema(schema)}\n`],
    [join(flags.out, 'scalars.json'), printScalarMap(schema)],
    [join(flags.out, 'cache.ts'), printCacheSettings(schema, api.model)],
  ]);
  const files = [...contents.keys()];
  const stale = files.filter((file) => !holds(file, contents.get(file)!));
  if (flags.check && stale.length > 0) {
    throw new SetupError(`Out of date: ${stale.join(', ')}. Run "viewtide generate".`);
  }
  for (const file of stale) writeFile(file, contents.get(file)!);
  const lines = files.map((file) => `${stale.includes(file) ? 'Wrote' : 'Up to date:'} ${file}`);
  printResult(flags, { files, written: stale }, lines);
}

/** Git may have changed the line endings. */
function holds(file: string, text: string): boolean {
  return (
    existsSync(file) && readFileSync(file, 'utf8').replaceAll('\r\n', '\n') === text.replaceAll('\r\n', '\n')
  );
}

function readFromDatabase(settings: Settings): Promise<Api> {
  return withEngine(settings, async (engine) => {
    // Change capture does not show in the schema, but declared tables and views do.
    const [step] = declaredNames(settings).length > 0 ? await pendingSteps(engine, settings) : [];
    if (step) {
      throw new SetupError(
        `The database does not match the config yet (next step: ${step.description}). Run "viewtide push" first.`,
      );
    }
    return buildApi({ catalog: await engine.introspect(), settings, engine });
  });
}

/** On a database of its own, because a running server may hold the usual one. */
async function buildFromConfig(given: Settings): Promise<Api> {
  const settings = { ...given, dataDir: mkdtempSync(join(tmpdir(), 'viewtide-generate-')) };
  const interrupt = (): never => process.exit(1);
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  process.once('exit', () => rmSync(settings.dataDir, { recursive: true, force: true, maxRetries: 3 }));
  return withEngine(settings, async (engine) => {
    await push(engine, settings);
    return buildApi({ catalog: await engine.introspect(), settings, engine });
  });
}
