import { ConfigError } from '../../../../support/errors.js';
import { tokenize, type Token } from '../../tokens.js';

/** The words of a piece of SQL from the config. Only what passes here may be put into a statement. */
export function readFragment(subject: string, text: string): Token[] {
  let tokens: Token[];
  try {
    if (text.includes('\0')) throw new Error('it has a NUL character');
    tokens = tokenize(text);
  } catch (cause) {
    throw new ConfigError(`${subject} is not valid SQL. Look for an unfinished string or comment.`, {
      cause,
    });
  }
  while (tokens.at(-1)?.word === ';') tokens.pop();
  if (tokens.length === 0) throw new ConfigError(`${subject} is empty.`);
  if (tokens.some(({ word }) => word === ';'))
    throw new ConfigError(
      `${subject} holds more than one statement. Take out the semicolon and what follows.`,
    );
  const last = tokens.at(-1)!;
  if (tokens.some(({ depth }) => depth < 0) || last.depth > 0 || last.word === '(')
    throw new ConfigError(`${subject} has unbalanced parentheses.`);
  return tokens;
}
