export interface Limits {
  /** An HTTP body or a socket frame. */
  bodyBytes: number;
  /** Words and punctuation marks of a document. */
  tokens: number;
  /** Fields inside fields. */
  depth: number;
  aliases: number;
  /** Fields, weighted by the lists around them, plus argument values. */
  cost: number;
  /** Input objects inside input objects. */
  filterDepth: number;
  /** Items of one list in the arguments. */
  listLength: number;
  /** Rows that one request or live result reads. */
  rows: number;
  /** The size of the values in those rows, as text. */
  resultBytes: number;
  statementTimeoutMs: number;
  sockets: number;
  subscriptionsPerSocket: number;
  connectionInitMs: number;
  /** For each caller. */
  requestsPerSecond: number;
  /** Unsent bytes at which a socket counts as a slow reader. */
  socketBufferBytes: number;
  /** A socket that has not answered one ping by the next is dead. */
  pingIntervalMs: number;
}

export const defaultLimits: Readonly<Limits> = {
  bodyBytes: 16 * 1024 * 1024,
  tokens: 100_000,
  depth: 20,
  aliases: 500,
  cost: 1_000_000,
  filterDepth: 32,
  listLength: 100_000,
  rows: 100_000,
  resultBytes: 64 * 1024 * 1024,
  statementTimeoutMs: 30_000,
  sockets: 50_000,
  subscriptionsPerSocket: 200,
  connectionInitMs: 10_000,
  requestsPerSecond: 10_000,
  socketBufferBytes: 1024 * 1024,
  pingIntervalMs: 15_000,
};
