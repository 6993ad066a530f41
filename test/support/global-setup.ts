import type { TestProject } from 'vitest/node';
import { startPostgres } from './postgres-server.js';
import { makeTempFolder, removeFolder } from './temp-folders.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
    /** Removed after the run, with whatever a failed test left in it. */
    runFolder: string;
  }
}

export default async function setUp(project: TestProject) {
  const postgres = await startPostgres({ settings: { shared_buffers: '64MB' } });
  const runFolder = makeTempFolder();
  project.provide('postgresUrl', postgres.url);
  project.provide('runFolder', runFolder);
  return async () => {
    await postgres.stop();
    removeFolder(runFolder);
  };
}
