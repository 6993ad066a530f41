import { parseSync } from 'libpg-query';
import { qualify } from '../../../../sql/identifiers.js';
import { ConfigError } from '../../../../support/errors.js';
import { tablesNamedIn } from '../../../postgres/views/planning/user-query.js';
import { nameOf, spellingOf, textOf, type Token } from '../../tokens.js';
import { readFragment } from './fragment.js';
import { hashOf, type Wanted } from './wanted.js';

export function wantedView(schema: string, name: string, text: string): Wanted {
  const tokens = readFragment(`View "${name}"`, text);
  if (!['select', 'with', 'values', '('].includes(tokens[0]!.word))
    throw new ConfigError(`View "${name}" must be exactly one SELECT statement.`);
  const query = textOf(tokens);
  const inputs = [...tablesIn(query, tokens), ...namesAfter(tokens, ['tumble', 'hop'], 2)];
  return {
    type: 'materialized view',
    name,
    definition: hashOf(spellingOf(tokens)),
    sql: `CREATE MATERIALIZED VIEW ${qualify(schema, name)} AS ${query}`,
    needs: inputs.filter((input) => (input.schema ?? schema) === schema).map((input) => input.name),
    query,
  };
}

type Names = ReturnType<typeof tablesNamedIn>;

function tablesIn(query: string, tokens: readonly Token[]): Names {
  try {
    return tablesNamedIn(parseSync(query));
  } catch {
    // It may be syntax of RisingWave's own, such as EMIT ON WINDOW CLOSE. The database will judge.
    return namesAfter(tokens, ['from', 'join'], 1);
  }
}

/** The names, qualified or not, that begin `distance` tokens after one of `words`. */
function namesAfter(tokens: readonly Token[], words: readonly string[], distance: number): Names {
  return tokens.flatMap(({ word }, index): Names => {
    const [first, dot, second] = tokens.slice(index + distance, index + distance + 3);
    if (!words.includes(word) || !first) return [];
    const isQualified = dot?.word === '.' && second !== undefined;
    return [
      isQualified
        ? { schema: nameOf(first), name: nameOf(second) }
        : { schema: undefined, name: nameOf(first) },
    ];
  });
}
