import { loadModule, type Node, parseSync, type SelectStmt } from 'libpg-query';
import { deparseSync } from 'pgsql-deparser';

// The parser is large, so everything that leads here is imported on demand.
await loadModule();

/** A cheaper method cannot be shown to be right. The message completes "full, because …". */
export class Unproved extends Error {
  override readonly name = 'Unproved';
}

type Tags<N> = N extends unknown ? keyof N : never;
type Tag = Tags<Node>;
type Body<T extends Tag> = Extract<Node, Record<T, unknown>>[T];

export function as<T extends Tag>(tag: T, node: Node | undefined): Body<T> | undefined {
  return node !== undefined && tag in node ? (node as unknown as Record<T, Body<T>>)[tag] : undefined;
}

/** Every node at or below `tree`, parents first, as its tag and its body. */
export function* walk(tree: unknown): Generator<[string, unknown]> {
  if (typeof tree !== 'object' || tree === null) return;
  for (const [key, value] of Object.entries(tree)) {
    if (key[0]! >= 'A' && key[0]! <= 'Z') yield [key, value];
    yield* walk(value);
  }
}

export function findAll<T extends Tag>(tag: T, tree: unknown): Body<T>[] {
  return [...walk(tree)].filter(([key]) => key === tag).map(([, body]) => body as Body<T>);
}

/** A copy in which each outermost node that `replacement` answers for is replaced. */
export function rewrite<T>(tree: T, replacement: (node: Node) => Node | undefined): T {
  if (typeof tree !== 'object' || tree === null) return tree;
  if (Array.isArray(tree)) return tree.map((item: unknown) => rewrite(item, replacement)) as T;
  return (replacement(tree as unknown as Node) ??
    Object.fromEntries(Object.entries(tree).map(([key, value]) => [key, rewrite(value, replacement)]))) as T;
}

const POSITIONS = [
  'location',
  'list_start',
  'list_end',
  'rexpr_list_start',
  'rexpr_list_end',
  'name_location',
];

/** Equal for trees that differ only in where their text stood. */
export function identify(tree: unknown): string {
  return JSON.stringify(tree ?? null, (key, value: unknown) => {
    if (POSITIONS.includes(key) || (Array.isArray(value) && value.length === 0)) return undefined;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

export function indexOfNode(nodes: readonly Node[], node: Node): number {
  const wanted = identify(node);
  return nodes.findIndex((candidate) => identify(candidate) === wanted);
}

/** The parts of a dotted name. A star is an empty string. */
export function names(parts: readonly Node[] | undefined): string[] {
  return (parts ?? []).map((part) => as('String', part)?.sval ?? '');
}

export function targetsOf(select: SelectStmt): { name: string | undefined; val: Node }[] {
  return (select.targetList ?? []).map((node) => {
    const { name, val } = as('ResTarget', node)!;
    return { name, val: val! };
  });
}

export function parseSelect(text: string): SelectStmt {
  return as('SelectStmt', parseSync(text).stmts![0]!.stmt)!;
}

export function parseExpression(text: string): Node {
  return targetsOf(parseSelect(`SELECT ${text}`))[0]!.val;
}

export function withoutLimit(select: SelectStmt): SelectStmt {
  return { ...select, limitCount: undefined, limitOffset: undefined, limitOption: 'LIMIT_OPTION_DEFAULT' };
}

export function printSelect(select: SelectStmt): string {
  // The printer leaves out WITH TIES.
  if (select.limitOption === 'LIMIT_OPTION_WITH_TIES') {
    const offset = select.limitOffset ? ` OFFSET ${printExpression(select.limitOffset)}` : '';
    const count = printExpression(select.limitCount!);
    return `${printSelect(withoutLimit(select))}${offset} FETCH FIRST ${count} ROWS WITH TIES`;
  }
  return printChecked({ SelectStmt: select }, (text) => ({ SelectStmt: parseSelect(text) }));
}

/** In parentheses, so that it can stand anywhere. */
export function printExpression(node: Node): string {
  return `(${printChecked(node, parseExpression)})`;
}

/** The printer is trusted only where its text parses back to the same tree. */
function printChecked(node: Node, parse: (text: string) => Node): string {
  try {
    const text = deparseSync(node, { pretty: false });
    if (identify(parse(text)) === identify(node)) return text;
  } catch {
    // Handled as a mismatch.
  }
  throw new Unproved('it has syntax that Viewtide cannot rewrite');
}
