// Every transaction leaves each tenant's amounts summing to zero, so a half-applied one shows.
import type { Config } from '../../src/config/config.js';
import type { Json } from '../support/clients.js';
import type { Random } from './random.js';

export const tenants = ['a', 'b', 'c'];

export const ledgerConfig: Config = {
  tables: {
    tenant: { columns: { name: 'text', open: 'boolean' }, primaryKey: ['name'] },
    account: { columns: { id: 'int', tenant: 'text', pair: 'int', amount: 'int' }, primaryKey: ['id'] },
    entry: { columns: { tenant: 'text', amount: 'int' } },
  },
  views: {
    total: {
      query: 'SELECT tenant, SUM(amount) AS amount, COUNT(*) AS accounts FROM account GROUP BY tenant',
      key: ['tenant'],
    },
  },
  relations: { account: { links: { owner: { to: 'tenant', on: { tenant: 'name' }, many: false } } } },
};

export const openingSql = `INSERT INTO tenant VALUES ${tenants.map((name) => `('${name}', true)`).join()}`;

/**
 * Makes one writer's transactions, as lists of statements. Writers keep to rows of their own, so
 * that one who holds a transaction open blocks nobody.
 */
export function ledgerWriter(random: Random, writer: number, transactions: boolean) {
  let pairs = 0;
  const base = writer * 1_000_000;
  const somePair = () => base + Math.max(1, pairs - random.below(12));
  const amount = () => 1 + random.below(99);
  const tenant = () => `'${random.pick(tenants)}'`;
  /** Without transactions only one statement is atomic. */
  const inSteps = (steps: string[], atOnce: string) => (transactions ? steps : [atOnce]);

  function insert(table: string, rows: string[]) {
    return inSteps(
      rows.map((row) => `INSERT INTO ${table} VALUES ${row}`),
      `INSERT INTO ${table} VALUES ${rows.join()}`,
    );
  }
  function openPair() {
    const [pair, name, sum] = [base + ++pairs, tenant(), amount()];
    return insert('account', [
      `(${pair * 2}, ${name}, ${pair}, ${sum})`,
      `(${pair * 2 + 1}, ${name}, ${pair}, ${-sum})`,
    ]);
  }
  function transfer() {
    const [pair, sum] = [somePair(), amount()];
    const change = `UPDATE account SET amount = amount + CASE WHEN id % 2 = 0 THEN ${sum} ELSE ${-sum} END WHERE pair = ${pair}`;
    return inSteps([`${change} AND id % 2 = 0`, `${change} AND id % 2 <> 0`], change);
  }
  const moves = [
    openPair,
    openPair,
    transfer,
    transfer,
    () => [`UPDATE account SET tenant = ${tenant()} WHERE pair = ${somePair()}`],
    () => [`DELETE FROM account WHERE pair = ${somePair()}`],
    () => {
      const [name, sum] = [tenant(), writer * 10 + random.below(3)];
      return insert('entry', [`(${name}, ${sum})`, `(${name}, ${-sum})`]);
    },
    () => [`DELETE FROM entry WHERE abs(amount) = ${writer * 10 + random.below(3)} AND tenant = ${tenant()}`],
    ...(writer === 1 ? [() => [`UPDATE tenant SET open = NOT open WHERE name = ${tenant()}`]] : []),
    ...(transactions ? [() => [`UPDATE account SET id = -id WHERE pair = ${somePair()}`]] : []),
  ];
  return () =>
    Array.from({ length: transactions ? 1 + random.below(3) : 1 }, () => random.pick(moves)()).flat();
}

export interface Interest {
  readonly relation: string;
  readonly where: string;
  readonly fields: string;
  readonly keyOf: ((row: Json) => unknown) | null;
  /** The filter keeps whole pairs, so the sums hold. */
  readonly balanced: boolean;
  /** The log serves it, so no fault may cost it a second snapshot. */
  readonly resumes: boolean;
}

export function interests(random: Random): Interest[] {
  const promises = { balanced: true, resumes: true };
  const account = {
    relation: 'account',
    fields: 'id tenant amount',
    keyOf: (row: Json) => row.id,
    ...promises,
  };
  return [
    { ...account, where: '' },
    { ...account, where: `tenant: { _eq: "${random.pick(tenants)}" }` },
    { ...account, where: `tenant: { _gte: "${random.pick(tenants)}" }` },
    { ...account, where: `amount: { _gt: ${random.below(50)} }`, balanced: false },
    { ...account, where: 'owner: { open: { _eq: true } }', resumes: false },
    { relation: 'entry', where: '', fields: 'tenant amount', keyOf: null, ...promises },
    {
      relation: 'total',
      where: '',
      fields: 'tenant amount accounts',
      keyOf: (row) => row.tenant,
      ...promises,
    },
  ];
}

export function unbalancedTenants(rows: Json[]): string[] {
  const sumOf = (name: string) =>
    rows.reduce((sum, row) => sum + (row.tenant === name ? Number(row.amount) : 0), 0);
  return tenants.filter((name) => sumOf(name) !== 0);
}
