import { randomBytes } from 'node:crypto';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { openTestDriver } from '../support/drivers.js';
import { openWorkbench, toolsOn, type Workbench } from './workbench.js';

describe('views over a table with row-level security', () => {
  let admin: Workbench;
  let app: ReturnType<typeof toolsOn>;
  let visitor: string;

  beforeEach(async () => {
    const role = `app_${randomBytes(6).toString('hex')}`;
    visitor = `${role}_visitor`;
    admin = await openWorkbench('postgres');
    const url = Object.assign(new URL(admin.database.url!), { username: role, password: 'secret' });
    await admin.sql(`CREATE ROLE ${role} LOGIN PASSWORD 'secret'; CREATE ROLE ${visitor};
      GRANT CREATE ON DATABASE ${url.pathname.slice(1)} TO ${role}; GRANT CREATE ON SCHEMA public TO ${role}`);
    app = toolsOn(await openTestDriver({ database: url.href }), { database: url.href });
    await app.sql(`ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO ${visitor};
      CREATE TABLE notes (org text, n int); INSERT INTO notes VALUES ('ours', 1), ('theirs', 10);
      CREATE POLICY only_ours ON notes USING (org = 'ours')`);
  });
  afterEach(() => app.driver.close().then(admin.close));

  const views = { totals: 'SELECT org, sum(n) FROM notes GROUP BY org', orgs: 'SELECT org FROM totals' };
  const bind = 'ALTER TABLE notes ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY';
  const writeBoth = () => admin.sql(`INSERT INTO notes VALUES ('ours', 1), ('theirs', 10)`);

  it('hold only the rows that their owner may see, whichever role keeps them up or replaces them', async () => {
    await app.sql(bind);
    await app.push({ views });
    await writeBoth().then(app.catchUp);
    expect(await admin.images('TABLE totals')).toEqual(['(ours,2)']);
    await writeBoth().then(admin.catchUp);
    expect(await admin.images('TABLE totals')).toEqual(['(ours,3)']);
    expect((await app.declared('totals')).status).toMatch(/^full/);

    await admin.sql(`CREATE TABLE ever (org text); GRANT ALL ON ever TO PUBLIC;
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO ever VALUES (NEW.org); RETURN NEW; END';
      CREATE TRIGGER note AFTER INSERT ON totals FOR EACH ROW EXECUTE FUNCTION note()`);
    await admin.push({ views: { ...views, totals: 'SELECT org, sum(-n) FROM notes GROUP BY org' } });
    expect(await admin.images('TABLE ever')).toEqual(['(ours)']);
  });

  it('lose the hidden rows once it starts to bind, and follow a changed policy', async () => {
    await app.sql('ALTER TABLE notes ENABLE ROW LEVEL SECURITY');
    await app.push({ views });
    expect(await admin.images('TABLE orgs')).toEqual(['(ours)', '(theirs)']);
    await app.sql(bind).then(app.catchUp);
    expect(await admin.images('TABLE orgs')).toEqual(['(ours)']);
    await app.sql(`ALTER POLICY only_ours ON notes USING (org = 'theirs')`).then(app.catchUp);
    expect(await admin.images('TABLE orgs')).toEqual(['(theirs)']);
  });

  it('show nothing to another role that may read every new table', async () => {
    await app.sql('ALTER TABLE notes ENABLE ROW LEVEL SECURITY');
    await app.push({ views });
    await writeBoth().then(app.catchUp);
    expect(await app.images('TABLE totals')).toEqual(['(ours,2)', '(theirs,20)']);
    expect((await app.declared('totals')).status).toMatch(/^delta.*only its owner sees its rows/);

    const client = await admin.database.connect();
    await client.query(`SET ROLE ${visitor}`);
    const { rows } = await client.query('SELECT org FROM totals UNION ALL SELECT org FROM orgs');
    expect(rows).toEqual([]);
    await expect(client.query('TABLE viewtide.view_1_tallies')).rejects.toThrow(/permission denied/);
  });
});
