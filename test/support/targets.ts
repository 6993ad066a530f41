import { createDatabase, type TestDatabase } from './databases.js';

/** An engine under the shared suites, and what it promises. */
export interface Target {
  readonly name: string;
  create(): Promise<TestDatabase>;
  /** Several writes commit together, a key can be updated, and a duplicate key is refused. */
  readonly transactions: boolean;
  readonly vectors: boolean;
}

export const postgres: Target = {
  name: 'postgres',
  create: () => createDatabase('postgres'),
  transactions: true,
  vectors: false,
};

export const embedded: Target = {
  name: 'embedded',
  create: () => createDatabase('embedded'),
  transactions: true,
  vectors: true,
};
