import { describeAccess } from '../../access/describe.js';
import type { Entity, Model } from '../../catalog/model.js';
import type { Settings } from '../../config/settings.js';
import type { Engine } from '../../engine/engine.js';
import { buildApi } from '../../graphql/build-api.js';
import { ConfigError, SetupError } from '../../support/errors.js';
import { pendingSteps } from '../../sync/push.js';
import { readSettings, type Flags } from '../flags.js';
import { printResult } from '../output.js';
import { withEngine } from '../with-engine.js';

type Status = Awaited<ReturnType<typeof readStatus>>;

export async function run(flags: Flags): Promise<void> {
  const settings = await readSettings(flags);
  const status = await withEngine(settings, (engine) => readStatus(engine, settings));
  printResult(flags, status, statusLines(status));
}

async function readStatus(engine: Engine, settings: Settings) {
  const pending = (await pendingSteps(engine, settings)).map(({ description, losesData }) => ({
    description,
    losesData,
  }));
  let model: Pick<Model, 'entities' | 'notes'>;
  try {
    model = buildApi({ catalog: await engine.introspect(), settings, engine }).model;
  } catch (error) {
    // The config may well name what the push has yet to create.
    const explained = pending.length > 0 && (error instanceof ConfigError || error instanceof SetupError);
    const declares = Object.keys({ ...settings.tables, ...settings.views, ...settings.sources }).length > 0;
    if (!explained || !declares) throw error;
    model = { entities: [], notes: [{ kind: 'warning', subject: 'The API', message: error.message }] };
  }
  return {
    engine: { name: engine.name, description: engine.description },
    open: !settings.jwt,
    relations: model.entities.map((entity) => describeEntity(entity, settings)),
    pending,
    notes: model.notes,
  };
}

function describeEntity(entity: Entity, settings: Settings) {
  const { schema, name, kind, liveness } = entity.relation;
  return {
    name: entity.name,
    relation: `${schema}.${name}`,
    kind,
    key: entity.key?.map((column) => column.name) ?? null,
    live: entity.live ? liveness : { kind: 'off', detail: 'off in the config' },
    access: describeAccess(entity, settings),
  };
}

function statusLines({ engine, open, relations, pending, notes }: Status): string[] {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', title, ...lines] : [];
  const notesOf = (kind: string): string[] =>
    notes.filter((note) => note.kind === kind).map(({ subject, message }) => `  ${subject}: ${message}`);
  return [
    `Engine: ${engine.description}`,
    `Access: ${open ? 'open to anyone who can reach the server, as there is no jwt' : 'by the rules below'}`,
    ...section(
      'Relations',
      relations.flatMap(({ name, relation, kind, key, live, access }) => [
        `  ${name} (${kind} ${relation})`,
        `    key     ${key?.join(', ') ?? 'none'}`,
        `    live    ${live.detail}`,
        ...(open ? [] : Object.entries(access).map(([action, who]) => `    ${action}  ${who}`)),
      ]),
    ),
    ...section(
      'Waiting for "viewtide push"',
      pending.map(({ description, losesData }) => `  ${description}${losesData ? ' (loses data)' : ''}`),
    ),
    ...section('Skipped', notesOf('skipped')),
    ...section('Renamed', notesOf('renamed')),
    ...section('Warnings', notesOf('warning')),
  ];
}
