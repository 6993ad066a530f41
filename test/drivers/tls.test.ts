import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import { openTestDriver } from '../support/drivers.js';
import { startPostgres } from '../support/postgres-server.js';
import { makeTempFolder } from '../support/temp-folders.js';

const folder = makeTempFolder(inject('runFolder'));
const read = (name) => readFileSync(join(folder, name), 'utf8');

function certify(name, subject, ...options) {
  const request = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${subject} -keyout ${name}.key -out ${name}.crt`;
  execFileSync('openssl', [...request.split(' '), ...options], { cwd: folder, stdio: 'ignore' });
}

/** `'tls'`, `'plain'`, or the reason for failing. */
async function connect(url, parameters) {
  try {
    const driver = await openTestDriver({
      database: `${url}?${parameters.replaceAll('=./', `=${folder}/`)}`,
    });
    const { rows } = await driver.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
    await driver.close();
    return rows[0][0] === 't' ? 'tls' : 'plain';
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

describe.runIf(spawnSync('openssl', ['version']).status === 0)('a server that offers TLS', () => {
  let postgres;

  beforeAll(async () => {
    const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key'];
    certify('ca', 'ours');
    certify('stranger', 'theirs');
    certify('server', 'localhost', ...signed, '-addext', 'subjectAltName=DNS:localhost');
    certify('client', 'postgres', ...signed);
    const rules = [
      'hostssl tls_only all all scram-sha-256',
      'hostnossl plain_only all all scram-sha-256',
      'hostssl by_certificate all all cert',
      'host postgres all all scram-sha-256',
    ];
    postgres = await startPostgres({
      settings: { ssl: 'on', ssl_ca_file: 'ca.crt' },
      files: {
        ...Object.fromEntries(['server.crt', 'server.key', 'ca.crt'].map((name) => [name, read(name)])),
        'pg_hba.conf': rules.join('\n'),
      },
    });
    const driver = await openTestDriver({ database: postgres.url });
    for (const name of ['tls_only', 'plain_only', 'by_certificate'])
      await driver.query(`CREATE DATABASE ${name}`);
    await driver.close();
  });
  afterAll(() => postgres.stop());

  it.each([
    ['127.0.0.1/postgres', '', /^tls$/],
    ['127.0.0.1/postgres', 'sslmode=disable', /^plain$/],
    ['127.0.0.1/tls_only', 'sslmode=disable', /^SetupError: .*no encryption.*sslmode/],
    ['127.0.0.1/postgres', 'sslmode=allow', /^plain$/],
    ['127.0.0.1/tls_only', 'sslmode=allow', /^tls$/],
    ['127.0.0.1/postgres', 'sslmode=prefer', /^tls$/],
    ['127.0.0.1/plain_only', 'sslmode=prefer', /^plain$/],
    ['127.0.0.1/postgres', 'sslmode=require', /^tls$/],
    ['127.0.0.1/plain_only', 'sslmode=require', /^SetupError: .*refused the connection/],
    [
      '127.0.0.1/postgres',
      'sslmode=require&sslrootcert=./stranger.crt',
      /^SetupError: .*failed the TLS check/,
    ],
    ['127.0.0.1/postgres', 'sslmode=verify-ca&sslrootcert=./ca.crt', /^tls$/],
    [
      '127.0.0.1/postgres',
      'sslmode=verify-ca&sslrootcert=./stranger.crt',
      /^SetupError: .*failed the TLS check/,
    ],
    ['127.0.0.1/postgres', 'sslmode=verify-ca', /^ConfigError: .*Set sslrootcert/],
    ['localhost/postgres', 'sslmode=verify-full&sslrootcert=./ca.crt', /^tls$/],
    ['127.0.0.1/postgres', 'sslmode=verify-full&sslrootcert=./ca.crt', /^SetupError: .*does not match/],
    ['localhost/postgres', 'sslmode=verify-full', /^SetupError: .*failed the TLS check/],
    ['localhost/postgres', 'sslrootcert=system', /^SetupError: .*failed the TLS check/],
    ['localhost/postgres', 'ssl=true', /^SetupError: .*failed the TLS check/],
    ['127.0.0.1/by_certificate', 'sslmode=require&sslcert=./client.crt&sslkey=./client.key', /^tls$/],
    ['127.0.0.1/by_certificate', 'sslmode=require', /^SetupError: .*client certificate/],
    [
      '127.0.0.1/postgres',
      'sslmode=require&sslrootcert=./none.crt',
      /^ConfigError: Cannot read the sslrootcert/,
    ],
    ['127.0.0.1/postgres', 'sslmode=required', /^ConfigError: .*Did you mean "require"/],
  ])('at %s with "%s" gives %s', async (target, parameters, outcome) => {
    const url = new URL(postgres.url);
    [url.hostname, url.pathname] = target.split('/');
    expect(await connect(url.href, parameters)).toMatch(outcome);
  });
});

describe('a server without TLS', () => {
  it.each([
    ['sslmode=prefer', /^plain$/],
    ['sslmode=require', /^SetupError: .*does not offer TLS/],
    ['sslmode=verify-full', /^SetupError: .*does not offer TLS/],
  ])('with "%s" gives %s', async (parameters, outcome) => {
    expect(await connect(inject('postgresUrl'), parameters)).toMatch(outcome);
  });
});
