import type { Settings } from '../../../config/settings.js';
import { ConfigError } from '../../../support/errors.js';
import type { StoredObject } from '../introspection/inventory.js';
import { tokenize } from '../tokens.js';
import { layoutIn, type Wanted } from './declared/wanted.js';
import { dependantsOf, nounOf, withDependants, type Stored } from './drops.js';
import { entryOf } from './registry.js';
import { labelOf, type Skipped, type Step } from './step.js';
import { outdatedSubscriptions } from './subscription-steps.js';
import { alterSteps, canAlter } from './table-changes.js';

/** What stands between the database and the config. */
export interface Difference {
  /** Readers first. */
  readonly doomed: ReadonlySet<StoredObject>;
  readonly altered: readonly { readonly table: StoredObject; readonly steps: readonly Step[] }[];
  readonly missing: readonly Wanted[];
  readonly skipped: readonly Skipped[];
}

export type Find = (name: string) => StoredObject | undefined;

export function differenceOf(
  stored: Stored,
  settings: Settings,
  wanted: readonly Wanted[],
  find: Find,
): Difference {
  const { inventory, entries } = stored;
  const successors = new Map(wanted.map((each) => [find(each.name), each]));
  const outdated = inventory.filter((object) => {
    const [entry, successor] = [entryOf(entries, object), successors.get(object)];
    if (!entry && successor) requireUsable(object, successor);
    return entry !== undefined && !(successor && canKeep(entry.definition, successor));
  });
  const skipped: Skipped[] = [];
  const altered = wanted.flatMap(({ name, layout }) => {
    const table = find(name);
    if (!layout || !table || outdated.includes(table)) return [];
    const before = layoutIn(entryOf(entries, table)?.definition ?? '');
    if (!before) skipped.push({ name: labelOf(table), reason: NOT_OURS });
    const steps = alterSteps(table, before, layout);
    return steps.length > 0 ? [{ table, steps }] : [];
  });
  // A column cannot be dropped while a view or an index reads it, and `*` is spelled out only once.
  const inTheWay = altered.flatMap(({ table, steps }) =>
    dependantsOf(stored, table).filter(
      (each) => entryOf(entries, each) && (steps.some(({ losesData }) => losesData) || selectsAll(each)),
    ),
  );
  const doomed = withDependants(stored, [
    ...outdatedSubscriptions(settings, inventory),
    ...outdated,
    ...inTheWay,
  ]);
  const missing = wanted.filter(({ name }) => !find(name) || doomed.has(find(name)!));
  return { doomed, altered, missing, skipped };
}

/** What this very config once created, and someone has dropped. */
export function vanished(
  { entries }: Stored,
  schema: string,
  wanted: readonly Wanted[],
  find: Find,
): Difference {
  const missing = wanted.filter(
    ({ name, definition }) =>
      !find(name) &&
      entries.some(
        (entry) => entry.schema === schema && entry.name === name && entry.definition === definition,
      ),
  );
  return { doomed: new Set(), altered: [], missing, skipped: [] };
}

function selectsAll({ definition }: StoredObject): boolean {
  const words = tokenize(definition).map(({ word }) => word);
  return words.some((word, at) => word === '*' && ['select', 'distinct', ',', '.'].includes(words[at - 1]!));
}

const NOT_OURS = 'Viewtide did not create this table, so it adds missing columns and compares nothing else.';

function canKeep(definition: string, successor: Wanted): boolean {
  const before = layoutIn(definition);
  return before && successor.layout
    ? canAlter(before, successor.layout)
    : definition === successor.definition;
}

/** A table of someone else's can serve, and so can an index, whose name vouches for its definition. */
function requireUsable(object: StoredObject, { type, layout }: Wanted): void {
  if (object.type === type && (layout || type === 'index')) return;
  throw new ConfigError(
    `The config declares the ${nounOf(type)} "${object.name}", but the ${object.type} ${labelOf(object)} exists, ` +
      'and Viewtide did not create it. Rename one of the two, or drop it yourself.',
  );
}
