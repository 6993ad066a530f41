import { it } from 'vitest';
import { postgres } from '../support/targets.js';
import { faultRun } from './fault-run.js';

const seeds = process.env.VIEWTIDE_TEST_SEEDS?.split(',').map(Number) ?? [1, 2];

it.each(seeds)(
  'loses nothing through dropped sockets, killed servers and cut connections (seed %i)',
  (seed) => faultRun(postgres, seed),
  300_000,
);
