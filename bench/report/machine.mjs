import { availableParallelism, cpus, totalmem, type } from 'node:os';

export function describeMachine(database) {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const cores = `${availableParallelism()} cores of ${cpus()[0]?.model.trim() ?? process.arch}`;
  return [cores, memory, type(), `Node ${process.versions.node}`, database].filter(Boolean).join(', ');
}
