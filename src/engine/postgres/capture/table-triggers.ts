import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import type { RelationFacts } from '../introspection/relation-graph.js';
import { triggerPrefix } from './catalog-sql.js';

interface Trigger {
  readonly name: string;
  readonly events: string;
  readonly firing: string;
}

const onStatement = (event: string, referencing = ''): Trigger => ({
  name: `${triggerPrefix}_${event.toLowerCase()}`,
  events: event,
  firing: `${referencing && `REFERENCING ${referencing} `}FOR EACH STATEMENT`,
});

function triggersFor(table: RelationFacts): Trigger[] {
  // A partition gets its parent's row trigger. Its truncation shows in its signature as a member.
  if (table.isPartition) return [];
  if (!table.needsRowTrigger) {
    return [
      onStatement('INSERT', 'NEW TABLE AS new_rows'),
      onStatement('UPDATE', 'OLD TABLE AS old_rows NEW TABLE AS new_rows'),
      onStatement('DELETE', 'OLD TABLE AS old_rows'),
      onStatement('TRUNCATE'),
    ];
  }
  // A name of its own, or attaching this table to another captured one would clash.
  const name = `${triggerPrefix}_row_${table.oid}`;
  return [{ name, events: 'INSERT OR UPDATE OR DELETE', firing: 'FOR EACH ROW' }, onStatement('TRUNCATE')];
}

export function dropTriggersSql(table: RelationFacts): string[] {
  const target = qualify(table.schema, table.name);
  return table.triggers.map((name) => `DROP TRIGGER IF EXISTS ${quoteIdentifier(name)} ON ${target}`);
}

/** ALWAYS, so that they also fire under `session_replication_role = replica`. */
export function createTriggersSql(table: RelationFacts): string[] {
  const target = qualify(table.schema, table.name);
  const triggers = triggersFor(table);
  if (triggers.length === 0) return [];
  return [
    ...triggers.map(
      ({ name, events, firing }) =>
        `CREATE OR REPLACE TRIGGER ${name} AFTER ${events} ON ${target} ${firing} EXECUTE FUNCTION viewtide.capture()`,
    ),
    `ALTER TABLE ${target} ${triggers.map(({ name }) => `ENABLE ALWAYS TRIGGER ${name}`).join(', ')}`,
  ];
}
