import { GraphQLError, Lexer, parse, Source, TokenKind, type DocumentNode } from 'graphql';
import type { Limits } from '../../config/limits.js';
import { limitExceeded, maxNesting, nestedTooDeeply } from './refusals.js';

const maxNameLength = 1000;
const opening = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L]);
const closing = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R]);

/** Throws a GraphQLError, before any tree is built where the text is too large or too deep. */
export function parseDocument(text: string, limits: Limits): DocumentNode {
  const source = new Source(text);
  checkLines(text, limits);
  checkTokens(source, limits);
  return parse(source);
}

/** The lexer keeps every comment, and locating an error scans every line, though neither is a token. */
function checkLines(text: string, limits: Limits): void {
  const lineBreak = /\r\n?|\n/g;
  for (let lines = 1; lineBreak.test(text); lines++) {
    if (lines > limits.tokens) throw tooLong(`${limits.tokens} lines`);
  }
}

function checkTokens(source: Source, limits: Limits): void {
  const lexer = new Lexer(source);
  let tokens = 0;
  let nesting = 0;
  for (let token = lexer.advance(); token.kind !== TokenKind.EOF; token = lexer.advance()) {
    if (++tokens > limits.tokens) throw tooLong(`${limits.tokens} tokens`);
    if (opening.has(token.kind) && ++nesting > maxNesting) throw nestedTooDeeply();
    if (closing.has(token.kind)) nesting--;
    if (token.kind === TokenKind.NAME && token.value.length > maxNameLength) {
      throw new GraphQLError(`A name is longer than ${maxNameLength} characters. Shorten it.`, {
        extensions: { code: 'LIMIT_EXCEEDED' },
      });
    }
  }
}

function tooLong(amount: string): GraphQLError {
  return limitExceeded('tokens', `The document has more than ${amount}.`, 'Pass large values as variables');
}
