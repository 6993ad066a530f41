import type { Catalog } from '../catalog/catalog.js';
import type { Stop } from '../support/stop.js';
import type { Feed, Snapshot } from './changes.js';
import type { Reader, Writer } from './session.js';
import type { SyncTarget } from './sync-target.js';

/** All that the rest of Viewtide knows of a database. */
export interface Engine {
  readonly name: 'embedded' | 'postgres' | 'risingwave';
  /** For people: the product and its version, and where it is, with no password. */
  readonly description: string;
  readonly capabilities: Capabilities;
  readonly feed: Feed;
  readonly sync: SyncTarget;
  /** For a request of one call: it needs no transaction to see one state. */
  readonly reader: Reader;

  introspect(): Promise<Catalog>;
  /** The snapshot is valid until `work` settles. `work` must use no other: there may be one connection. */
  read<T>(work: (snapshot: Snapshot) => Promise<T>, options?: ReadOptions): Promise<T>;
  /** Commits if `work` resolves. After that, reads on this server see the writes, in declared views too. */
  write<T>(work: (writer: Writer) => Promise<T>): Promise<T>;

  /** Starts a server's background work: view upkeep, pruning, and looking out for schema changes. */
  start(): Promise<void>;
  /** Calls `listener` when `introspect` may give something new. */
  onSchemaChange(listener: () => void): Stop;
  /** Can it answer and stream right now? Resolves within a few seconds, and never rejects. */
  isReady(): Promise<boolean>;
  stats(): Promise<EngineStats>;
  close(): Promise<void>;
}

export interface ReadOptions {
  /** A shorter time limit for each statement. An engine that cannot end one cheaply may ignore it. */
  readonly limitMs?: number;
}

export interface Capabilities {
  /** Several writes can commit together or not at all. */
  readonly writeTransactions: boolean;
  readonly onConflict: boolean;
}

export interface EngineStats {
  /** Open feeds on the database, whatever the number of subscribers. */
  readonly cursors: number;
  readonly feedLagMs: number;
  /** Of the declared view that is furthest behind. */
  readonly viewLagMs: number;
  readonly logBytes: number;
}
