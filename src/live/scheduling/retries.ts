import { hasCode } from '../../support/errors.js';

export interface Recovery {
  isReady(): Promise<boolean>;
  /** Reads the schema again. Where it changed, every cohort is replaced. Never rejects. */
  refreshSchema(): Promise<void>;
}

/** An error that may pass with no change to the data or the subscription. */
export function isPassing(error: unknown): boolean {
  return hasCode(error, 'UNAVAILABLE') || hasCode(error, 'SCHEMA_CHANGED');
}

const strikesBeforeTelling = 4;

/** Follows one reader's run of passing errors. An outage is never held against it. */
export class Retries {
  #failures = 0;
  #strikes = 0;

  constructor(private readonly recovery: Recovery) {}

  /** `lasting`: the database is up and the error stays, so the subscriber should hear of it. */
  async failed(error: unknown): Promise<{ pauseMs: number; lasting: boolean }> {
    if (hasCode(error, 'SCHEMA_CHANGED')) await this.recovery.refreshSchema();
    this.#strikes = (await this.recovery.isReady()) ? this.#strikes + 1 : 0;
    const pauseMs = Math.min(25 * 2 ** this.#failures++, 1000) * (1 + Math.random());
    return { pauseMs, lasting: this.#strikes >= strikesBeforeTelling };
  }
}
