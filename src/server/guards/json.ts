import type { Limits } from '../../config/limits.js';
import { RequestError } from '../../support/errors.js';

const alwaysHarmlessBytes = 64 * 1024;
const [quote, backslash, colon, brace, bracket] = Buffer.from('"\\:{[');

/**
 * Throws LIMIT_EXCEEDED for JSON of more parts than any operation may cost. Call it before parsing:
 * a few megabytes of `[[[[` or `{},{},` become hundreds of megabytes of objects.
 */
export function checkJsonSize(json: Buffer, limits: Limits): void {
  if (json.length <= alwaysHarmlessBytes) return;
  let parts = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const byte = json[index];
    if (byte === quote) inString = !inString;
    else if (byte === backslash) index++;
    else if (!inString && (byte === colon || byte === brace || byte === bracket) && ++parts > limits.cost) {
      throw new RequestError(
        'LIMIT_EXCEEDED',
        `The request holds more than ${limits.cost} values. Send it in parts, or raise limits.cost.`,
        { extensions: { limit: 'cost' } },
      );
    }
  }
}
