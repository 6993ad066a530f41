import { relationSettings, type Settings } from '../../../config/settings.js';
import type { Queryable } from '../../driver.js';
import { queryObjects } from '../introspection/query-objects.js';
import type { RelationFacts, RelationGraph } from '../introspection/relation-graph.js';

/** Would be in the catalog, if the role may read it. */
export function isListed(settings: Settings, facts: RelationFacts): boolean {
  return (
    settings.schemas.includes(facts.schema) &&
    facts.schema !== 'viewtide' &&
    !facts.isPartition &&
    !facts.fromExtension
  );
}

export function isSwitchedOff(settings: Settings, facts: RelationFacts): boolean {
  const config = relationSettings(settings, facts);
  return config === false || config.live === false;
}

/** The tables behind all that can be subscribed to, all that access rules read, and `needed`. */
export async function wantedTables(
  database: Queryable,
  graph: RelationGraph,
  settings: Settings,
  needed: readonly string[],
): Promise<Set<RelationFacts>> {
  const isReadByRule = await ruleTargets(database, settings);
  const live = graph.all.filter(
    (facts) =>
      needed.includes(facts.oid) ||
      (isListed(settings, facts) &&
        facts.readable &&
        (!isSwitchedOff(settings, facts) || isReadByRule(facts))),
  );
  return new Set(live.flatMap((facts) => graph.sourcesOf(facts).stored));
}

/** Goes by the names that a link to a relation can have. One that it misses is polled. */
async function ruleTargets(
  database: Queryable,
  settings: Settings,
): Promise<(facts: RelationFacts) => boolean> {
  const configs = Object.values(settings.relations).filter((config) => config !== false);
  const names = new Set(configs.flatMap((config) => [...keysWithin(config.access)]));
  if (names.size === 0) return () => false;
  const linked = configs.flatMap((config) =>
    Object.entries(config.links ?? {}).flatMap(([name, link]) => (names.has(name) ? [link.to] : [])),
  );
  const references = await queryObjects<{ target: string; name: string }>(
    database,
    `SELECT k.confrelid AS target, a.attname AS name
    FROM pg_constraint k JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = ANY (k.conkey) WHERE k.contype = 'f'`,
  );
  const referenced = new Set(
    references.filter(({ name }) => names.has(name.replace(/_id$/, ''))).map(({ target }) => target),
  );
  return (facts) => {
    const { schema, name } = facts;
    const renamed = (relationSettings(settings, facts) || {}).name;
    const spellings = [name, `${schema}.${name}`, `${schema}_${name}`, renamed ?? name];
    return (
      referenced.has(facts.oid) ||
      [...names, ...linked].some((used) =>
        spellings.some((own) => used === own || used.startsWith(`${own}_by_`)),
      )
    );
  };
}

function* keysWithin(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    yield key;
    yield* keysWithin(inner);
  }
}
