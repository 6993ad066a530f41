export interface LiveStats {
  subscribers: number;
  cohorts: number;
  /** This and the rest are running totals. */
  messages: number;
  resets: number;
  slowReaders: number;
}

export function emptyStats(): LiveStats {
  return { subscribers: 0, cohorts: 0, messages: 0, resets: 0, slowReaders: 0 };
}
