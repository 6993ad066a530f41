import { createHmac, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { secret } from './viewtide.config.js';

const checks = [
  { service: 'search', status: 'passed' },
  { service: 'checkout', status: 'failed', error: 'timeout' },
  { service: 'search', status: 'failed', error: 'timeout' },
  { service: 'checkout', status: 'failed', error: 'HTTP 502' },
  { service: 'checkout', status: 'failed', error: 'timeout' },
];

/** Plays an uptime monitor that reports each check by a signed webhook. */
export async function reportChecks(url: URL): Promise<void> {
  for (const check of checks) {
    await sleep(500);
    console.log(`monitor  reports that ${check.service} ${check.status}`);
    const body = JSON.stringify(check);
    const headers = {
      'content-type': 'application/json',
      'x-signature': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
      'x-delivery': randomUUID(),
    };
    const response = await fetch(url, { method: 'POST', headers, body });
    if (!response.ok) throw new Error(await response.text());
  }
}
