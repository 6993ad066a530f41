import { expect, it } from 'vitest';
import { Cursors } from '../../src/live/streams/cursors.js';

const cursors = new Cursors('identity');
const released = 'AVLaUYKYGFPAcSBTKTMYWT8SLrLsDx3Ho3LAeyfaoLZFlrr__Aqf6Yw';

it('opens a cursor of format 1', () => {
  expect(cursors.open('scope', released)).toEqual(['740:745:741', 'layout']);
});

it('opens no cursor of another scope or database, and none with a changed byte', () => {
  expect([cursors.open('other', released), new Cursors('other').open('scope', released)]).toEqual([
    null,
    null,
  ]);
  const bytes = Buffer.from(released, 'base64url');
  for (const index of bytes.keys()) {
    const changed = Buffer.from(bytes);
    changed[index] ^= 1;
    expect(cursors.open('scope', changed.toString('base64url'))).toBeNull();
  }
});
