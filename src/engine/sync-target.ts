import type { Settings } from '../config/settings.js';

/** One change that brings the database closer to the config. */
export interface SyncStep {
  /** One line for people: `Create table public.docs`. */
  readonly description: string;
  /** It drops or narrows stored data, so it needs `--allow-drop`. */
  readonly losesData: boolean;
}

export interface SyncReport {
  /** In the order of execution. Empty when the database already matches. */
  readonly steps: readonly (SyncStep & { readonly sql: readonly string[] })[];
  /** What was left undone without being an error, such as capture on a table of another role. */
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

export interface ApplyOptions {
  /** Reports the steps and leaves the database as it was. */
  readonly dryRun: boolean;
  /** Where the database holds another config's tables or views, they stay as they are. */
  readonly repairOnly?: boolean;
  /** Sees every step that may lose data before anything is changed, and throws to refuse. */
  readonly approve: (steps: readonly SyncStep[]) => void;
  /** Gets a line every few seconds during a long step. */
  readonly onProgress: (message: string) => void;
}

/**
 * An engine's side of `push`. Each call starts from what the database holds, so where DDL is not
 * transactional, an `apply` that failed midway is finished by the next one.
 */
export interface SyncTarget {
  /** What `apply` would do. It only reads. */
  pending(settings: Settings): Promise<SyncStep[]>;
  /** Safe beside another `apply`. Throws a `ConfigError` for what the config gets wrong. */
  apply(settings: Settings, options: ApplyOptions): Promise<SyncReport>;
  /** Removes all that Viewtide added, but for declared tables and their rows. */
  uninstall(): Promise<SyncReport>;
}
