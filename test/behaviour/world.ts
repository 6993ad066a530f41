import type { Config } from '../../src/config/config.js';
import type { TestApp } from '../support/app.js';
import type { Target } from '../support/targets.js';

export interface World {
  readonly target: Target;
  app: TestApp;
  /** A team name that no other test uses, and the first of 100,000 ids that are its own. */
  newTeam(): { team: string; id: number };
  restart(): Promise<void>;
}

export function configFor(target: Target): Config {
  return {
    tables: {
      member: { columns: { id: 'int', team: 'text', name: 'text' }, primaryKey: ['id'] },
      task: {
        columns: { id: 'int', team: 'text', member_id: 'int', title: 'text', done: 'boolean', points: 'int' },
        primaryKey: ['id'],
      },
      ping: { columns: { team: 'text', word: 'text' } },
      reading: {
        columns: {
          id: 'bigint',
          team: 'text',
          exact: 'numeric',
          taken: 'timestamptz',
          day: 'date',
          tags: 'text[]',
          data: 'jsonb',
        },
        primaryKey: ['id'],
      },
      ...(target.vectors && {
        spot: { columns: { id: 'int', team: 'text', place: 'vector(2)' }, primaryKey: ['id'] },
      }),
    },
    views: {
      score: {
        query: 'SELECT team, SUM(points) AS total, COUNT(*) AS tasks FROM task GROUP BY team',
        key: ['team'],
      },
    },
    relations: {
      task: { links: { member: { to: 'member', on: { member_id: 'id' }, many: false } } },
      member: { links: { tasks: { to: 'task', on: { id: 'member_id' }, many: true } } },
    },
  };
}

export function insert({ app }: World, table: string, objects: object[]) {
  return app.data(
    `mutation ($objects: [${table}_insert_input!]!) { insert_${table}(objects: $objects) { affected_rows } }`,
    { objects },
  );
}

export function update({ app }: World, table: string, id: number, values: object) {
  return app.data(
    `mutation ($values: ${table}_set_input) { update_${table}_by_pk(pk_columns: { id: ${id} }, _set: $values) { id } }`,
    { values },
  );
}

export function remove({ app }: World, table: string, id: number) {
  return app.data(`mutation { delete_${table}_by_pk(id: ${id}) { id } }`);
}
