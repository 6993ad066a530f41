import type { Caller } from '../access/caller.js';
import type { Settings } from '../config/settings.js';
import type { Gateway } from '../graphql/gateway.js';
import type { Telemetry } from '../support/telemetry.js';

/** What every transport needs. */
export interface TransportContext {
  readonly gateway: Gateway;
  readonly settings: Settings;
  readonly telemetry: Telemetry;
  /** Takes an `Authorization` value. Rejects with UNAUTHENTICATED, or UNAVAILABLE where keys cannot be fetched. */
  authenticate(authorization: string | undefined): Promise<Caller>;
  /** Counts one request against the caller's rate, and throws LIMIT_EXCEEDED past it. */
  admit(caller: Caller, address: string | undefined): void;
}
