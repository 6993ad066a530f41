import { ConfigError } from '../../../support/errors.js';

/** Each item after those that it needs, and otherwise in the order given. */
export function inDependencyOrder<T extends { readonly name: string }>(
  items: readonly T[],
  needs: (item: T, other: T) => boolean,
  cycleMessage: (cycle: string) => string,
): T[] {
  const ordered = new Set<T>();
  const visit = (item: T, path: readonly T[]): void => {
    if (ordered.has(item)) return;
    if (path.includes(item)) {
      const cycle = [...path.slice(path.indexOf(item)), item];
      throw new ConfigError(cycleMessage(cycle.map(({ name }) => `"${name}"`).join(' → ')));
    }
    for (const other of items) if (needs(item, other)) visit(other, [...path, item]);
    ordered.add(item);
  };
  for (const item of items) visit(item, []);
  return [...ordered];
}
