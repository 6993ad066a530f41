interface Turn {
  readonly keys: ReadonlySet<string> | 'all';
  readonly done: Promise<unknown>;
}

/** RisingWave locks no rows, so this server's writes to the same rows of a table wait for each other here. */
export class Turns {
  readonly #byTable = new Map<string, Set<Turn>>();

  async take<T>(table: string, keys: Turn['keys'], work: () => Promise<T>): Promise<T> {
    const turns = this.#byTable.get(table) ?? new Set<Turn>();
    this.#byTable.set(table, turns);
    const earlier = [...turns].filter((turn) => overlap(turn.keys, keys));
    const result = Promise.all(earlier.map(({ done }) => done)).then(work);
    const turn = { keys, done: result.catch(() => {}) };
    turns.add(turn);
    try {
      return await result;
    } finally {
      turns.delete(turn);
      if (turns.size === 0) this.#byTable.delete(table);
    }
  }
}

function overlap(left: Turn['keys'], right: Turn['keys']): boolean {
  if (left === 'all' || right === 'all') return true;
  return [...right].some((key) => left.has(key));
}
