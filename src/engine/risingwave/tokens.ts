import { loadModule, scanSync } from 'libpg-query';

await loadModule();

export interface Token {
  /** As written. */
  readonly text: string;
  /** In lower case unless it is quoted, so that a name or a string never equals a keyword. */
  readonly word: string;
  /** The parentheses and brackets around it. A pair does not count for itself. */
  readonly depth: number;
  readonly hasGap: boolean;
}

/**
 * RisingWave's grammar is not PostgreSQL's, but its words are, so PostgreSQL's scanner splits them.
 * Comments are left out. Throws for an unfinished string or comment.
 */
export function tokenize(sql: string): Token[] {
  if (sql.trim() === '') return [];
  const bytes = Buffer.from(sql);
  let depth = 0;
  return scanSync(sql)
    .tokens.filter(({ tokenName }) => tokenName !== 'SQL_COMMENT' && tokenName !== 'C_COMMENT')
    .map(({ start, end }, index, all) => {
      const text = bytes.subarray(start, end).toString();
      if (text === ')' || text === ']') depth--;
      return {
        text,
        word: /["'$]/.test(text) ? text : text.toLowerCase(),
        depth: text === '(' || text === '[' ? depth++ : depth,
        hasGap: index > 0 && all[index - 1]!.end < start,
      };
    });
}

export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text, hasGap }, index) => (hasGap && index > 0 ? ` ${text}` : text)).join('');
}

/** Equal for texts that differ only in spacing, comments and the case of unquoted words. */
export function spellingOf(tokens: readonly Token[]): string {
  return tokens.map(({ word }) => word).join(' ');
}

/** The name that an identifier stands for. */
export function nameOf({ word }: Token): string {
  return word.startsWith('"') ? word.slice(1, -1).replaceAll('""', '"') : word;
}

/** Where `words` first stand in a row at `depth`, or -1. */
export function findWords(tokens: readonly Token[], depth: number, ...words: string[]): number {
  return tokens.findIndex(
    (token, at) => token.depth === depth && words.every((word, offset) => tokens[at + offset]?.word === word),
  );
}

/** The items of a list at `depth`. The commas of a `struct<…>` do not part it. */
export function splitList(tokens: readonly Token[], depth: number): Token[][] {
  const items: Token[][] = [[]];
  let structs = 0;
  tokens.forEach((token, index) => {
    if (token.word === '<' && tokens[index - 1]?.word === 'struct') structs++;
    else if (structs > 0 && /^>+$/.test(token.word)) structs -= token.word.length;
    if (token.word === ',' && token.depth === depth && structs === 0) items.push([]);
    else items.at(-1)!.push(token);
  });
  return items;
}
