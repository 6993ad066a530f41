import { expect, it } from 'vitest';
import { toIntervalText } from '../../src/engine/risingwave/session/intervals.js';

it.each([
  ['P1Y2M3W4DT5H6M7.25S', '14 month 25 day 05:06:07.250000'],
  ['P-1DT-0.000001S', '0 month -1 day -00:00:00.000001'],
  ['PT1.5H', '0 month 0 day 01:30:00.000000'],
  ['PT2562047788H', '0 month 0 day 2562047788:00:00.000000'],
  ['2 Weeks 3mons 1500 milliseconds', '3 month 14 day 00:00:01.500000'],
  ['-1 days +01:00:00', '-1 days +01:00:00'],
])('spells the interval %s as RisingWave reads it', (given, spelled) => {
  expect(toIntervalText(given)).toBe(spelled);
});
