// Compiled by `npm run lint`, and never run. Each expected error fails the check if it goes away.
import { useMutation, useSubscription } from '@apollo/client/react';
import { expectTypeOf } from 'vitest';
import { followChanges, liveList } from 'viewtide/client';
import { useLiveList } from 'viewtide/react';
import { useLiveList as useVueList } from 'viewtide/vue';
import { clientsFor } from '../../../examples/dashboard/page/clients';
import { UsageOverTime } from '../../../examples/dashboard/page/operations';
import { apollo, socket } from '../../../examples/leaderboard/page/clients';
import { graphql } from '../../../examples/leaderboard/page/gql';
import { Player, Score, Standings } from '../../../examples/leaderboard/page/operations';

const [row] = useLiveList({ apollo, socket }, Standings, { key: 'player_id' }).rows;
expectTypeOf(row!.total).toEqualTypeOf<string | null | undefined>();
// @ts-expect-error The document does not select this field.
void row!.score;
// @ts-expect-error The key must be a selected field.
useLiveList(socket, Standings, { key: 'id' });
// @ts-expect-error Apollo comes with its socket.
useLiveList(apollo, Standings, { key: 'player_id' });

const urql = clientsFor('ferry');
const { rows } = useVueList(urql, UsageOverTime, () => ({
  variables: { from: '' },
  key: ['tenant', 'period'],
}));
expectTypeOf(rows.value[0]!.period).toEqualTypeOf<string | null | undefined>();
// @ts-expect-error A required variable is missing.
liveList(urql, UsageOverTime, { key: 'period' });
// @ts-expect-error A timestamptz is a string.
liveList(urql, UsageOverTime, { variables: { from: 1 }, key: 'period' });
// @ts-expect-error The cursor is the helper's to give.
liveList(urql, UsageOverTime, { variables: { from: '', after: '' }, key: 'period' });

void followChanges(socket, Standings, {
  onChanges({ inserted, deleted }) {
    expectTypeOf(inserted[0]!.games).toEqualTypeOf<string | null | undefined>();
    expectTypeOf(deleted[0]!.player_id).toEqualTypeOf<string | null | undefined>();
    // @ts-expect-error The document selects only the key of a deleted row.
    void deleted[0]!.games;
  },
});

expectTypeOf(liveList(socket, 'subscription', { key: 'id' }).state.rows[0]!).toEqualTypeOf<
  Record<string, unknown>
>();

expectTypeOf(useSubscription(Player, { variables: { id: '' } }).data!.player!.style).toEqualTypeOf<
  number[]
>();
// @ts-expect-error The score is an Int.
useMutation(Score, { variables: { id: '', score: '1' } });
// @ts-expect-error Codegen has not seen this document, and would refuse its field.
useSubscription(graphql('subscription { leaderboard { nope } }'));
