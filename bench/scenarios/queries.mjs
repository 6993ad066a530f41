import assert from 'node:assert/strict';
import { httpClient } from '../clients/http.mjs';
import { artists, chinookSql, tracks } from '../data/chinook.mjs';
import { median, range } from '../harness/statistics.mjs';
import { repeatFor } from '../harness/waiting.mjs';
import { ratio } from '../report/figures.mjs';

export const sizes = {
  full: { connections: 16, variants: 200, rounds: 5, roundMs: 1000, warmUpMs: 2000 },
  quick: { connections: 4, variants: 5, rounds: 1, roundMs: 100, warmUpMs: 0 },
};

/** PostGraphile's fields have aliases, so that both send the same JSON. `$n` differs between requests. */
const workloads = [
  {
    title: 'flat list of 100 tracks',
    rows: 100,
    valueOf: (variant) => variant,
    viewtide: `query ($n: Int!) {
      track(order_by: { track_id: asc }, limit: 100, offset: $n) { track_id name composer milliseconds unit_price }
    }`,
    postgraphile: `query ($n: Int!) {
      track: allTracksList(orderBy: TRACK_ID_ASC, first: 100, offset: $n) {
        track_id: trackId name composer milliseconds unit_price: unitPrice
      }
    }`,
  },
  {
    title: '10 artists with albums and tracks',
    rows: 10,
    valueOf: (variant) => variant % (artists - 10),
    viewtide: `query ($n: Int!) {
      artist(order_by: { artist_id: asc }, limit: 10, offset: $n) {
        name album(order_by: { album_id: asc }) { title track(order_by: { track_id: asc }) { name milliseconds } }
      }
    }`,
    postgraphile: `query ($n: Int!) {
      artist: allArtistsList(orderBy: ARTIST_ID_ASC, first: 10, offset: $n) {
        name
        album: albumsByArtistIdList(orderBy: ALBUM_ID_ASC) {
          title track: tracksByAlbumIdList(orderBy: TRACK_ID_ASC) { name milliseconds }
        }
      }
    }`,
  },
  {
    title: 'one track by key',
    rows: 1,
    valueOf: (variant) => 1 + ((variant * 17) % tracks),
    viewtide: `query ($n: Int!) {
      track(where: { track_id: { _eq: $n } }) { track_id name composer milliseconds unit_price }
    }`,
    postgraphile: `query ($n: Int!) {
      track: allTracksList(condition: { trackId: $n }) {
        track_id: trackId name composer milliseconds unit_price: unitPrice
      }
    }`,
  },
];

export async function run(lab, { connections, variants, rounds, roundMs, warmUpMs }) {
  const { url: database } = await (await lab.postgres()).createDatabase(chinookSql);
  const clients = {
    viewtide: httpClient(lab, (await lab.viewtide({ database })).url),
    postgraphile: httpClient(lab, (await lab.start('postgraphile', { database })).url),
  };

  for (const workload of workloads) {
    const bodiesFor = (name) =>
      range(variants).map((variant) =>
        JSON.stringify({ query: workload[name], variables: { n: workload.valueOf(variant) } }),
      );
    const answers = [];
    for (const body of bodiesFor('postgraphile')) {
      answers.push(await clients.postgraphile.post(body));
      assert.equal(Object.values(JSON.parse(answers.at(-1)).data)[0].length, workload.rows);
    }
    const contender = (name) => {
      const bodies = bodiesFor(name);
      const request = async (count) =>
        assert.equal(await clients[name].post(bodies[count % variants]), answers[count % variants]);
      return async () => (await repeatFor(roundMs, connections, request)).perSecond;
    };
    const rates = await lab.alternate(
      { rounds, warmUpMs },
      {
        viewtide: contender('viewtide'),
        postgraphile: contender('postgraphile'),
      },
    );
    lab.report(
      ratio(`Requests a second, ${workload.title}`, {
        viewtide: median(rates.viewtide),
        beside: ['PostGraphile 4', median(rates.postgraphile)],
        target: { atLeast: 1.5 },
      }),
    );
  }
}
