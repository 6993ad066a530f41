import { it } from 'vitest';
import { faultRun } from '../faults/fault-run.js';
import { risingwave } from './target.js';

const seeds = process.env.VIEWTIDE_TEST_SEEDS?.split(',').map(Number) ?? [1];

it.each(seeds)(
  'loses nothing through dropped sockets, killed servers and cut connections (seed %i)',
  (seed) => faultRun(risingwave, seed),
  300_000,
);
