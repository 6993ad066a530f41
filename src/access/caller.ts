export type Claims = Readonly<Record<string, unknown>>;

export interface Caller {
  /** Null without a token. */
  readonly claims: Claims | null;
  readonly expiresAtMs: number | null;
}

export const anonymous: Caller = { claims: null, expiresAtMs: null };
