import type { SyncReport } from '../../src/engine/sync-target.js';
import type { Workbench } from '../views/workbench.js';

export const stepsOf = ({ steps }: SyncReport) => steps.map(({ description }) => description);

/** All of the users' schemas that a dump would show, one line an object. */
export async function describeSchema({ images }: Pick<Workbench, 'images'>) {
  const own = (namespace: string) => `${namespace}::regnamespace::text !~ '^(pg_|information_schema)'`;
  const relations = `pg_class c WHERE ${own('c.relnamespace')}`;
  return images(`
    SELECT format('schema %s %s', nspname, nspacl) FROM pg_namespace WHERE ${own('oid')}
    UNION ALL SELECT format('relation %s %s %s %s %s %s', c.oid::regclass, relkind, relacl, reloptions, relreplident, relrowsecurity)
      FROM ${relations}
    UNION ALL SELECT format('column %s %s %s %s', c.oid::regclass, attname, format_type(atttypid, atttypmod), attnotnull)
      FROM pg_attribute, ${relations} AND attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    UNION ALL SELECT pg_get_triggerdef(oid) || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE ${own('connamespace')}
    UNION ALL SELECT oid::regprocedure::text FROM pg_proc WHERE ${own('pronamespace')}
    UNION ALL SELECT format_type(oid, NULL) FROM pg_type WHERE ${own('typnamespace')}
    UNION ALL SELECT 'extension ' || extname FROM pg_extension
    UNION ALL SELECT 'event trigger ' || evtname FROM pg_event_trigger
    UNION ALL SELECT 'publication ' || pubname FROM pg_publication
    UNION ALL SELECT 'default privileges ' || defaclacl::text FROM pg_default_acl`);
}
