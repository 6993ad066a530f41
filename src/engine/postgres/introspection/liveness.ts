import type { Liveness, Relation } from '../../../catalog/catalog.js';
import { canCapture } from '../capture/install.js';
import type { Installation } from '../capture/installation.js';
import { relationVersion } from '../capture/versions.js';
import { isTable, type RelationFacts, type RelationGraph } from './relation-graph.js';

/** How the feed learns of a relation's changes. */
export function describeLiveness(
  facts: RelationFacts,
  graph: RelationGraph,
  installation: Installation,
): Pick<Relation, 'liveness' | 'version'> {
  const { stored, views, unsteady } = graph.sourcesOf(facts);
  const isLogged = (table: RelationFacts): boolean =>
    installation.usable && graph.membersOf(table).every(({ captured }) => captured);
  const logged = stored.filter(isLogged);
  const refreshed = stored.filter(({ kind }) => kind === 'm');
  const version = relationVersion({
    oid: facts.oid,
    tables: logged.map(({ oid }) => oid),
    refreshed: refreshed.map(({ oid }) => oid),
    stamp: [
      ...views.map(({ view }) => view!.stamp),
      ...stored.map(({ triggerStamp }) => triggerStamp),
    ].join(),
  });

  const unwatched = stored.find((source) => !logged.includes(source) && !refreshed.includes(source));
  // A view reads its tables as its owner, whom a policy may bind even where it does not bind this role.
  const guarded = stored.find((table) => (facts.view ? table.hasRowSecurity : table.boundByRowSecurity));
  const subject = (source: RelationFacts): string => (source === facts ? 'it' : labelOf(source));
  const reasonToPoll =
    (unwatched && whyNotLogged(unwatched, subject(unwatched), graph, installation)) ??
    (guarded && `${subject(guarded)} has row-level security, so rows can come and go without a write`) ??
    (unsteady ? 'its rows can change without a write, as with now()' : undefined);
  const liveness: Liveness = reasonToPoll
    ? { kind: 'poll', detail: `polled every second, because ${reasonToPoll}` }
    : withoutPolling(facts, stored, graph);
  return { liveness, version };
}

function withoutPolling(facts: RelationFacts, stored: RelationFacts[], graph: RelationGraph): Liveness {
  const signal = (detail: string): Liveness => ({ kind: 'signal', detail });
  if (facts.kind === 'm') return signal('read again after each REFRESH');
  if (facts.view)
    return signal(`read again after a change to ${stored.map(labelOf).join(', ') || 'its query'}`);
  if (facts.hasVirtualColumn) return signal('read again after each write, as triggers see no virtual column');
  if (graph.membersOf(facts).some(({ unlogged }) => unlogged))
    return signal('read again after each write, as a crash empties an unlogged table');
  return { kind: 'log', detail: 'triggers log each changed row' };
}

function whyNotLogged(
  table: RelationFacts,
  subject: string,
  graph: RelationGraph,
  { obstacle }: Installation,
): string {
  const foreign = graph.membersOf(table).find((member) => !isTable(member));
  if (foreign) return `${foreign === table ? subject : labelOf(foreign)} is a foreign table`;
  if (obstacle !== null) return obstacle;
  if (canCapture(graph, table)) return `${subject} has no change capture; run "viewtide push"`;
  const owner = graph.membersOf(table).find(({ owned }) => !owned)?.owner;
  return owner === undefined
    ? `${subject} belongs to an extension`
    : `${subject} belongs to ${owner}; grant that role to this one, then run "viewtide push"`;
}

export function labelOf({ schema, name }: RelationFacts): string {
  return schema === 'public' ? name : `${schema}.${name}`;
}
