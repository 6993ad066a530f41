import type { Note, RootNames, Statistic, TypeNames } from '../model.js';
import type { Namespace } from './namespace.js';

export const statistics: readonly Statistic[] = ['sum', 'avg', 'min', 'max', 'stddev', 'variance'];

/** What decides which root fields and types an entity has. */
export type Abilities = Readonly<
  Record<'keyed' | 'vectors' | 'live' | 'insert' | 'update' | 'delete', boolean>
>;

export interface Namespaces {
  readonly types: Namespace;
  /** Queries and subscriptions share their names. */
  readonly reads: Namespace;
  readonly writes: Namespace;
}

/** Names all that follows from an entity's own name. Only what the entity uses takes a name from others. */
export function deriveNames(
  { name, rowType, subject }: { readonly name: string; readonly rowType: string; readonly subject: string },
  can: Abilities,
  namespaces: Namespaces,
  notes: Note[],
): { roots: RootNames; types: TypeNames } {
  function claim(namespace: Namespace, wanted: string): string {
    const given = namespace.claim(wanted);
    if (given !== wanted) {
      const what = namespace === namespaces.types ? 'type' : 'field';
      const message = `The ${what} "${wanted}" is exposed as "${given}", because the name is taken. ${howToRename(subject)}`;
      notes.push({ kind: 'renamed', subject, message });
    }
    return given;
  }
  const read = (suffix: string, used: boolean): string | null =>
    used ? claim(namespaces.reads, `${name}_${suffix}`) : null;
  const write = (wanted: string, used: boolean): string | null =>
    used ? claim(namespaces.writes, wanted) : null;
  const typesFor = (used: boolean, suffixes: readonly (keyof TypeNames)[]): [string, string][] =>
    suffixes.map((suffix) => [
      suffix,
      used ? claim(namespaces.types, `${name}_${suffix}`) : `${name}_${suffix}`,
    ]);

  const roots: RootNames = {
    list: name,
    aggregate: read('aggregate', true)!,
    byKey: read('by_pk', can.keyed),
    connection: read('connection', can.keyed),
    nearest: read('nearest', can.vectors),
    changes: read('changes', can.live),
    insert: write(`insert_${name}`, can.insert),
    insertOne: write(`insert_${name}_one`, can.insert),
    update: write(`update_${name}`, can.update),
    updateByKey: write(`update_${name}_by_pk`, can.update && can.keyed),
    updateMany: write(`update_${name}_many`, can.update),
    delete: write(`delete_${name}`, can.delete),
    deleteByKey: write(`delete_${name}_by_pk`, can.delete && can.keyed),
  };
  const types = Object.fromEntries([
    ['row', rowType],
    ...typesFor(true, [
      'bool_exp',
      'order_by',
      'select_column',
      'aggregate',
      'aggregate_fields',
      'aggregate_order_by',
    ]),
    ...typesFor(
      true,
      statistics.flatMap((statistic) => [`${statistic}_fields`, `${statistic}_order_by`] as const),
    ),
    ...typesFor(can.keyed, ['pk_columns_input', 'connection', 'edge']),
    ...typesFor(can.vectors, ['neighbor', 'vector_column']),
    ...typesFor(can.live, ['changes_batch']),
    ...typesFor(can.insert || can.update || can.delete, ['mutation_response']),
    ...typesFor(can.insert, ['insert_input', 'obj_rel_insert_input', 'arr_rel_insert_input']),
    ...typesFor(can.insert, ['on_conflict', 'constraint', 'update_column']),
    ...typesFor(can.update, ['set_input', 'inc_input', 'updates']),
  ]) as TypeNames;
  return { roots, types };
}

export function howToRename(subject: string): string {
  return `To rename, set "name" in relations[${JSON.stringify(subject)}].`;
}
