import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createViewtide } from 'viewtide';
import { handleNextAlert } from './agent.js';
import { reportChecks } from './monitor.js';
import config from './viewtide.config.js';

// Each run starts with no alert, and leaves nothing behind.
const dataDir = mkdtempSync(join(tmpdir(), 'viewtide-agent-'));
process.on('exit', () => rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 }));
process.on('SIGINT', () => process.exit(1));

console.log('Creating a database, which takes some seconds.');
const app = await createViewtide({ ...config, dataDir });
try {
  const { url } = await app.listen({ port: 0 });
  let reported: Promise<void> | undefined;
  await handleNextAlert(
    new URL('/mcp', url),
    () => (reported = reportChecks(new URL('/webhooks/monitor', url))),
  );
  await reported;
} finally {
  await app.close();
}
