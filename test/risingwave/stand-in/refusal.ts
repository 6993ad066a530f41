/** An error as RisingWave words it: nearly always XX000, with the real text at the end of a chain. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code = 'XX000',
  ) {
    super(message);
  }

  get report() {
    return `Failed to run the query\n\nCaused by these errors (recent errors listed first):\n  1: Frontend error\n  2: ${this.message}\n`;
  }
}

/** RisingWave drops the connection after one of these. */
export class Panic extends Refusal {}

/** A write with no RETURNING failed as it ran. Even in the extended protocol, a ReadyForQuery follows at once. */
export class FailedWrite extends Refusal {}

export function notImplemented(what: string) {
  return new Refusal(`Feature is not yet implemented: ${what}`);
}

/** What PostgreSQL refused, in RisingWave's words. */
export function toRefusal(error: Error & { code?: string; column?: string; table?: string }): Refusal {
  if (error instanceof Refusal) return error;
  const { code = '', message } = error;
  if (code === '42P01')
    return new Refusal(`table or source not found: ${/"(.*)"/.exec(message)?.[1]}`, '42704');
  if (code === '42703')
    return new Refusal(`Item not found: Invalid column: ${/column (\S+)/.exec(message)?.[1]}`);
  if (code === '42P07' || code === '42P06') return new Refusal(message, '42710');
  if (code === '57014') return new Refusal('Query cancelled: timeout after 1 seconds');
  if (code === '22012') return new Refusal('Division by zero');
  if (code === '22003') return new Refusal('Numeric out of range');
  return new Refusal(code.startsWith('22') ? `Parse error: ${message}` : message);
}
