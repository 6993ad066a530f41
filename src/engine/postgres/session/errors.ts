import type { ErrorCode } from '../../../support/errors.js';
import { RequestError } from '../../../support/errors.js';
import type { SqlText } from '../../../values/text-row.js';
import { DatabaseError } from '../../driver.js';

type Explanation = readonly [code: ErrorCode, message: string];
type Explain = (error: DatabaseError, ownValues: readonly SqlText[]) => Explanation | null;

const always =
  (code: ErrorCode, message: string): Explain =>
  () => [code, message];

const schemaChanged = always(
  'SCHEMA_CHANGED',
  'A table, column or type that this request needs has changed in the database. Reload the schema and try again.',
);
const unavailable = always(
  'UNAVAILABLE',
  'The database cannot take requests at the moment. Try again shortly.',
);
const collided = always(
  'UNAVAILABLE',
  'The request collided with another transaction, and nothing was stored. Try again.',
);

/** By SQLSTATE, then by its first two characters. */
const EXPLANATIONS: Readonly<Record<string, Explain>> = {
  '08': unavailable,
  '0A': notSupported,
  '21000': ({ message }) =>
    message.includes('ON CONFLICT')
      ? ['BAD_USER_INPUT', 'Two of the objects have the same on_conflict key. Send each key once.']
      : null,
  '22': (error, ownValues) => [
    'BAD_USER_INPUT',
    `The database refused a value: ${withoutOthersValues(error.message, ownValues)}. Correct the value and try again.`,
  ],
  '2201B': ({ message }) => [
    'BAD_USER_INPUT',
    `The database refused a pattern: ${message}. Correct the pattern.`,
  ],
  '23': (error) => ['CONSTRAINT_VIOLATION', violation(error)],
  '25006': always('UNSUPPORTED', 'The database is read-only. Send mutations to a server on the primary.'),
  '25P02': always('UNAVAILABLE', 'Another part of this request failed, so this part was not run. Try again.'),
  '3F000': schemaChanged,
  '40': collided,
  '42501': ({ message }) => [
    'FORBIDDEN',
    `The database refused: ${message}. Check the privileges and row-level security policies of the server's role.`,
  ],
  '42601': malformedValue,
  '42703': missingObject,
  '42704': (error, ownValues) => missingSetting(error) ?? missingObject(error, ownValues),
  '42804': schemaChanged,
  '42809': schemaChanged,
  '42883': missingObject,
  '428C9': ({ message }) => [
    'BAD_USER_INPUT',
    `The database refused: ${message}. Leave the generated column out.`,
  ],
  '42P01': missingObject,
  '42P10': schemaChanged,
  '44': ({ message }) => ['CONSTRAINT_VIOLATION', `The database refused: ${message}. Change the values.`],
  '53': unavailable,
  '54': ({ message }) => [
    'LIMIT_EXCEEDED',
    `The request is too large for the database: ${message}. Make it smaller.`,
  ],
  '55000': notReady,
  '55P03': collided,
  '57': unavailable,
  '57014': always(
    'LIMIT_EXCEEDED',
    'The database stopped the statement for taking too long. Ask for less at once.',
  ),
  P0: raised,
  XX000: malformedValue,
};

/** PostgreSQL's own classes. Any other code was chosen by the author of a trigger or function. */
const STANDARD_CLASS = /^(0[0-389ABFLPZ]|10|2[0-8BDF]|3[489BDF]|4[024]|5[34578]|72|F0|HV|P0|XX)/;

/**
 * What a client may be told of a database error. Anything else comes back as it is, to be masked.
 * `ownValues` are the failed statement's parameters: only those may be quoted.
 */
export function toRequestError(error: unknown, ownValues: readonly SqlText[] = []): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const { sqlState, fields } = error;
  const explain = STANDARD_CLASS.test(sqlState)
    ? (EXPLANATIONS[sqlState] ?? EXPLANATIONS[sqlState.slice(0, 2)])
    : raised;
  const explanation = explain?.(error, ownValues);
  if (!explanation) return error;
  const extensions = fields.constraint === undefined ? {} : { constraint: fields.constraint };
  return new RequestError(...explanation, { cause: error, extensions });
}

/** Some types report a bad value as a syntax error, and hstore before PostgreSQL 16 as an internal one. */
function malformedValue({ message, sqlState, fields }: DatabaseError): Explanation | null {
  const isOldHstore = /^(Syntax error near|Unexpected end of string)/.test(message);
  const named =
    sqlState === '42601' ? /\b(hstore|jsonpath|lquery|ltree|tsquery|tsvector)\b/.exec(message) : null;
  const type = isOldHstore ? 'hstore' : named?.[1];
  if (type === undefined || fields.position !== undefined) return null;
  return ['BAD_USER_INPUT', `A value is not a valid ${type}. Write it in the text form of that type.`];
}

/** Only a fault in the statement itself has a position. */
function missingObject(error: DatabaseError, ownValues: readonly SqlText[]): Explanation | null {
  if (error.fields.position !== undefined) return schemaChanged(error, ownValues);
  return [
    'SCHEMA_CHANGED',
    "Something that this request needs is not in the database. If it fails again with a fresh schema, mend the trigger or function that the database's log names.",
  ];
}

function missingSetting({ message }: DatabaseError): Explanation | null {
  const name = /^unrecognized configuration parameter ("[\w.]+")$/.exec(message)?.[1];
  if (name === undefined) return null;
  return [
    'UNSUPPORTED',
    `A trigger, view or policy reads the setting ${name}, which Viewtide does not set. Give the server's role a value for it, or make it optional there.`,
  ];
}

function notSupported({ message }: DatabaseError): Explanation {
  const isRule = /RETURNING on relation|UPDATE rules$/.test(message);
  const cure = isRule ? " Replace the table's rule with a trigger." : '';
  return ['UNSUPPORTED', `The database does not support this: ${message}.${cure}`];
}

/** The detail field is left out throughout, because it quotes stored rows. */
function violation(error: DatabaseError): string {
  const { constraint, table, column } = error.fields;
  const of = table === undefined ? '' : ` of "${table}"`;
  if (error.sqlState === '23502' && column !== undefined) {
    return `The column "${column}"${of} has a not-null constraint. Give it a value.`;
  }
  if (constraint === undefined) return raised(error)[1];
  const named = `constraint "${constraint}"${of}`;
  switch (error.sqlState) {
    case '23505':
      return `The write violates the unique ${named}: a row has this key already. Use another key, or on_conflict.`;
    case '23001':
    case '23503':
      return `The write violates the foreign key ${named}. Refer only to rows that exist, and keep rows that others refer to.`;
    case '23514':
      return `The write violates the check ${named}. Change the values to satisfy it.`;
    case '23P01':
      return `The write violates the exclusion ${named}: it conflicts with another row. Change the values.`;
    default:
      return `The write violates the ${named}. Change the values to satisfy it.`;
  }
}

/** The text of a RAISE is written for the one who made the write. */
function raised({ message, fields }: DatabaseError): Explanation {
  const sentence = /[.!?]$/.test(message) ? message : `${message}.`;
  return ['CONSTRAINT_VIOLATION', `The database refused: ${sentence}${fields.hint ? ` ${fields.hint}` : ''}`];
}

function notReady({ message, fields }: DatabaseError): Explanation | null {
  if (fields.hint?.includes('REFRESH MATERIALIZED VIEW')) {
    return ['UNAVAILABLE', `There is nothing to read yet: ${message}. Run REFRESH MATERIALIZED VIEW on it.`];
  }
  if (fields.hint?.includes('REPLICA IDENTITY')) {
    return [
      'UNSUPPORTED',
      `The database refused: ${message}. Give the table a primary key or a replica identity.`,
    ];
  }
  return message.includes('ON CONFLICT')
    ? ['UNSUPPORTED', 'on_conflict cannot use a deferrable constraint. Name another one.']
    : null;
}

/** A view or a trigger may fail on a stored value, which the caller need not be allowed to see. */
function withoutOthersValues(message: string, ownValues: readonly SqlText[]): string {
  const quoted = /["«»„“](.*)["«»“”]/s.exec(message);
  const value = quoted?.[1];
  if (value !== undefined && ownValues.some((own) => own?.includes(value))) {
    return message.length > 200 ? `${message.slice(0, 200)}…` : message;
  }
  return (quoted ? message.replace(quoted[0], '…') : message).replace(/:.*/s, '');
}
