// A process for tests to kill. It prints the id of each write once that is acknowledged.
import { openTestDriver } from '../support/drivers.js';

const driver = await openTestDriver({ dataDir: process.argv[2]! });
await driver.query('CREATE TABLE IF NOT EXISTS pair (id int, half int)');
const { rows } = await driver.query('SELECT coalesce(max(id), 0) FROM pair');
for (let id = Number(rows[0]![0]) + 1; ; id++) {
  await driver.transaction({ mode: 'write' }, async (transaction) => {
    for (const half of ['1', '2'])
      await transaction.query('INSERT INTO pair VALUES ($1, $2)', [String(id), half]);
  });
  console.log(String(id));
}
