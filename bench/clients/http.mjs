import { Pool } from 'undici';

const headers = { 'content-type': 'application/json', accept: 'application/json' };

/** Posts JSON over kept-alive connections. */
export function httpClient(lab, url) {
  const { origin, pathname: path } = new URL(url);
  const pool = new Pool(origin, { headersTimeout: 60_000, bodyTimeout: 60_000 });
  lab.defer(() => pool.destroy());

  async function post(body) {
    const response = await pool.request({ path, method: 'POST', headers, body });
    const text = await response.body.text();
    if (response.statusCode !== 200) throw new Error(`HTTP ${response.statusCode}: ${text}`);
    return text;
  }

  async function query(document, variables) {
    const { data, errors } = JSON.parse(await post(JSON.stringify({ query: document, variables })));
    if (errors) throw new Error(JSON.stringify(errors));
    return data;
  }

  return { post, query };
}
