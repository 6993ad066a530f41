import { findWords, nameOf, splitList, textOf, tokenize, type Token } from '../tokens.js';

/** What the catalog tells only in the text of a table's definition. */
export interface TableTraits {
  readonly defaults: readonly (readonly [column: string, sql: string])[];
  /** It drops a row whose key is taken. */
  readonly keepsFirst: boolean;
  /** It copies a table of another database. */
  readonly isReplica: boolean;
  /** A watermark removes its rows, and then it writes no change log. */
  readonly expiresRows: boolean;
}

const NEXT_OPTION = [['not', 'null'], ['primary', 'key'], ['constraint']];

export function readTableDefinition(definition: string): TableTraits {
  const tokens = tokenize(definition);
  const [open, close] = [findWords(tokens, 0, '('), findWords(tokens, 0, ')')];
  const as = findWords(tokens, 0, 'as');
  const hasList = open >= 0 && (as < 0 || open < as);
  const list = hasList ? tokens.slice(open + 1, close) : [];
  const options = tokens.slice(hasList ? close : 0, as < 0 ? undefined : as);
  const has = (...words: string[]): boolean => findWords(options, 0, ...words) >= 0;
  return {
    defaults: splitList(list, 1).flatMap(defaultOf),
    keepsFirst: has('append', 'only') || has('on', 'conflict', 'do', 'nothing'),
    isReplica: has('from'),
    expiresRows: findWords(list, 1, 'with', 'ttl') >= 0,
  };
}

function defaultOf(column: readonly Token[]): [string, string][] {
  const start = findWords(column, 1, 'default');
  if (start < 1) return [];
  const rest = column.slice(start + 1);
  const ends = NEXT_OPTION.map((words) => findWords(rest, 1, ...words)).filter(
    (end) => end > 0 && rest[end - 1]!.word !== 'is',
  );
  const expression = rest.slice(0, Math.min(...ends));
  // The option NULL, as against an expression that is or ends with that word.
  if (
    expression.length > 1 &&
    expression.at(-1)!.word === 'null' &&
    !/^(is|not)$/.test(expression.at(-2)!.word)
  )
    expression.pop();
  return [[nameOf(column[0]!), textOf(expression)]];
}
