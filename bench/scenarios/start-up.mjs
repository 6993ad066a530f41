import assert from 'node:assert/strict';
import { httpClient } from '../clients/http.mjs';
import { median, range } from '../harness/statistics.mjs';
import { sharedClockMs } from '../harness/waiting.mjs';
import { ratio } from '../report/figures.mjs';

export const sizes = { full: { few: 50, many: 500, rounds: 3 }, quick: { few: 2, many: 20, rounds: 1 } };

const types = ['text', 'int', 'bigint', 'numeric', 'timestamptz', 'boolean', 'jsonb', 'uuid', 'date'];

/** Tables of 20 columns, each with a foreign key to an earlier one. */
function tablesSql(count) {
  const columns = range(18).map((place) => `c${place} ${types[place % types.length]}`);
  const tables = range(count).map(
    (table) =>
      `create table t${table} (id int primary key, parent_id int references t${table >> 1}, ${columns});`,
  );
  return `${tables.join('\n')} insert into t${count - 1} (id) values (1)`;
}

export async function run(lab, { few, many, rounds }) {
  const postgres = await lab.postgres();

  async function timeToFirstAnswer(database, count, push) {
    const server = await lab.viewtide({ database }, { push });
    const { rows } = await httpClient(lab, server.url).query(`{ rows: t${count - 1} { id } }`);
    const ms = sharedClockMs() - server.loadedAtMs;
    assert.deepEqual(rows, [{ id: 1 }]);
    await server.stop();
    return ms;
  }
  const contender = (count) => async () => {
    const { url } = await postgres.createDatabase(tablesSql(count));
    return {
      push: await timeToFirstAnswer(url, count, true),
      serve: await timeToFirstAnswer(url, count, false),
    };
  };
  const samples = await lab.alternate(
    { rounds },
    { few: contender(few), many: contender(many) },
    { warmUp: false },
  );

  for (const [kind, title] of Object.entries({ serve: 'Start-up', push: 'First start-up, with push,' })) {
    lab.report(
      ratio(`${title} on ${many} tables`, {
        unit: 'ms',
        viewtide: median(samples.many.map((sample) => sample[kind])),
        beside: [`${few} tables`, median(samples.few.map((sample) => sample[kind]))],
        target: { under: 10 },
      }),
    );
  }
}
