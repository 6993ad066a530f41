import type { TableConfig } from '../../../../config/config.js';
import { qualify, quoteIdentifier } from '../../../../sql/identifiers.js';
import { ConfigError } from '../../../../support/errors.js';
import { findWords, splitList, textOf, type Token } from '../../tokens.js';
import { readFragment } from './fragment.js';
import type { Layout, Wanted } from './wanted.js';

const NO_SEQUENCES = 'has no sequences. Have clients send the value, or leave the column and the key out';

/** Refused before the first change, since a push cannot be undone. Matched against the leading words. */
const LACKING_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(small|big)?serial[248]?\b/, NO_SEQUENCES],
  [/^uuid\b/, 'has no uuid type. Use text'],
  [/^json\b/, 'has no json type. Use jsonb'],
  [
    /^(varchar \(|character varying \(|char\b|character\b(?! varying))/,
    'has no text of limited length. Use text',
  ],
  [/^(numeric|decimal) \(/, 'takes no precision or scale. Use numeric'],
  [/^(halfvec|sparsevec|vector(?! \())\b/, 'has only vectors of a stated length. Use vector(n)'],
];

const LACKING_OPTIONS: readonly (readonly [readonly string[], string])[] = [
  [['identity'], NO_SEQUENCES],
  [['generated'], 'writes a generated column as "int as (a + b)"'],
  [['unique'], 'has no unique constraint besides the primary key. Take it out'],
  [['check'], 'has no check constraints. Take it out'],
  [['references'], 'has no foreign keys. Declare the link under "links" in "relations"'],
];

export function wantedTable(schema: string, name: string, config: TableConfig): Wanted {
  const primaryKey = [...(config.primaryKey ?? [])];
  const columns = Object.entries(config.columns).map(([column, text]): [string, string] => {
    const tokens = readColumn(`Column "${column}" of table "${name}"`, text);
    const has = (...words: string[]): boolean => findWords(tokens, 0, ...words) >= 0;
    const inline = findWords(tokens, 0, 'primary', 'key');
    if (inline >= 0) {
      tokens.splice(inline, 2);
      if (!primaryKey.includes(column)) primaryKey.push(column);
    }
    const sql = textOf(tokens.map((token) => ({ ...token, text: token.word })));
    // Here a primary key does not imply it.
    return [
      column,
      primaryKey.includes(column) && !has('not', 'null') && !has('as') ? `${sql} not null` : sql,
    ];
  });
  const layout: Layout = { columns, primaryKey, appendOnly: config.appendOnly ?? false };

  const key = primaryKey.length > 0 ? [`PRIMARY KEY (${primaryKey.map(quoteIdentifier).join(', ')})`] : [];
  const sql = [
    `CREATE TABLE ${qualify(schema, name)} (${[...columns.map(columnSql), ...key].join(', ')})`,
    ...(layout.appendOnly ? ['APPEND ONLY'] : []),
    // By default a duplicate key would replace the stored row, whoever it belongs to.
    ...(primaryKey.length > 0 ? ['ON CONFLICT DO NOTHING'] : []),
  ].join(' ');
  return { type: 'table', name, definition: JSON.stringify(layout), sql, needs: [], layout };
}

export function columnSql([name, sql]: Layout['columns'][number]): string {
  return `${quoteIdentifier(name)} ${sql}`;
}

function readColumn(subject: string, text: string): Token[] {
  const tokens = readFragment(subject, text);
  if (splitList(tokens, 0).length > 1) {
    throw new ConfigError(
      `${subject} holds more than one column. Give one SQL type with its constraints, such as "text not null".`,
    );
  }
  const leading = tokens.map(({ word }) => word).join(' ');
  const lack =
    LACKING_TYPES.find(([pattern]) => pattern.test(leading)) ??
    LACKING_OPTIONS.find(([words]) => findWords(tokens, 0, ...words) >= 0);
  if (lack) throw new ConfigError(`${subject} is "${text}", but RisingWave ${lack[1]}.`);
  return tokens;
}
