import type { IncomingHttpHeaders } from 'node:http';
import type { Column } from '../../catalog/catalog.js';
import type { Engine } from '../../engine/engine.js';
import { everything, nothing } from '../../plan/filter.js';
import { hasCode } from '../../support/errors.js';
import { encode } from '../../values/encode.js';
import type { SqlText } from '../../values/text-row.js';
import { HttpError } from '../http/http-error.js';
import type { Target } from './target.js';

/** Resolves once the row is committed: with false where the delivery had been stored before. */
export async function storeDelivery(
  engine: Engine,
  { relation, payload, deliveryId, headers }: Target,
  json: string,
  sent: IncomingHttpHeaders,
): Promise<boolean> {
  if (deliveryId && !sent[deliveryId.header])
    throw new HttpError(400, 'BAD_REQUEST', `Send the delivery's id in the header "${deliveryId.header}".`);
  const row = new Map<Column, SqlText>([[payload, json]]);
  for (const { header, column } of deliveryId ? [deliveryId, ...headers] : headers) {
    if (sent[header] !== undefined) row.set(column, encodeHeader(column, String(sent[header])));
  }
  const onConflict =
    deliveryId && engine.capabilities.onConflict
      ? {
          constraint: deliveryId.constraint,
          updateColumns: [],
          set: new Map(),
          where: nothing,
          check: everything,
        }
      : null;
  const writing = engine.write((writer) =>
    writer.insert({
      relation,
      rows: [row],
      onConflict,
      check: everything,
      returning: [],
      visible: everything,
    }),
  );
  try {
    return (await writing).length > 0;
  } catch (error) {
    // An engine with no ON CONFLICT refuses the key instead.
    const isKeyViolation = hasCode(error, 'CONSTRAINT_VIOLATION');
    if (isKeyViolation && deliveryId && error.extensions.constraint === deliveryId.constraint.name)
      return false;
    throw error;
  }
}

/** A header is text already, so the database is the one to read it as a number. */
function encodeHeader({ type }: Column, text: string): SqlText {
  return type.kind === 'scalar' && ['int', 'float', 'boolean'].includes(type.family)
    ? text
    : encode(type, text);
}
