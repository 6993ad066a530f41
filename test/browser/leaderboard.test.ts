import { expect, test } from 'vitest';
import { numberIn, untilConnection, useExample } from './support.js';

const example = useExample('leaderboard');

const totalOf = (page, player) => numberIn(page.locator(`[data-player=${player}] .total`));
const playerAt = (page, rank) => page.locator(`.ranks li[value="${rank}"]`).getAttribute('data-player');

async function score(page, player) {
  await page.locator(`[data-player=${player}] button`).click();
  await page.getByRole('heading', { name: player }).waitFor();
  await page.getByRole('button', { name: 'Score 50 points' }).click();
}

async function giveSameStyle(page, player, twin) {
  const send = async (query) => (await page.request.post(`${page.url()}graphql`, { data: { query } })).json();
  const { style } = (await send(`{ players_by_pk(id: "${player}") { style } }`)).data.players_by_pk;
  await send(
    `mutation { update_players_by_pk(pk_columns: { id: "${twin}" }, _set: { style: [${style}] }) { id } }`,
  );
}

test('a score in one tab moves the ranks in another', async () => {
  const [playing, watching] = [await example.openTab(), await example.openTab()];
  const [leader, second] = [await playerAt(watching, 1), await playerAt(watching, 2)];
  const best = await totalOf(watching, leader);
  for (let total = await totalOf(watching, second); total <= best; total += 50) {
    await score(playing, second);
    await expect.poll(() => totalOf(watching, second)).toBe(total + 50);
  }
  expect([await playerAt(watching, 1), await playerAt(watching, 2)]).toEqual([second, leader]);
});

test('the page recovers from a restart without a reload, and its vector search is live', async () => {
  const page = await example.openTab();
  const [leader, twin] = [await playerAt(page, 1), await playerAt(page, 10)];
  const before = await totalOf(page, leader);
  await score(page, leader);
  await expect.poll(() => totalOf(page, leader)).toBe(before + 50);

  await example.restart(() => untilConnection(page, 'reconnecting'));
  await untilConnection(page, 'live');
  await score(page, leader);
  await expect.poll(() => totalOf(page, leader)).toBe(before + 100);
  await giveSameStyle(page, leader, twin);
  const nearest = page.getByRole('list', { name: 'Similar players' }).getByRole('listitem').first();
  await expect.poll(() => nearest.textContent()).toMatch(new RegExp(`${twin}100.0% alike`, 'i'));
});

test("GraphiQL's first tabs show changing scores and nearest neighbours", async () => {
  await example.restart(() => {}, { WRITER: 'on' });
  const home = await example.openTab();
  const link = await home.getByRole('link', { name: 'Open GraphiQL' }).getAttribute('href');
  await home.close();
  const page = await example.openTab(link.slice(1));
  const run = () => page.locator('.graphiql-execute-button').click();
  const result = async () =>
    (await page.locator('.result-window .view-lines').innerText()).replace(/\s/g, '');
  const editor = page.locator('.graphiql-query-editor');

  await editor.getByText('leaderboard').waitFor();
  await run();
  await expect.poll(result).toMatch(/"leaderboard":\[\{"player_id":"\w+","total":"\d+"/);
  const first = await result();
  await expect.poll(result).not.toBe(first);
  expect(await result()).toContain('"total"');

  await run();
  await page.getByRole('tab', { name: 'Nearest' }).click();
  await editor.getByText('players_nearest').waitFor();
  await run();
  await expect.poll(result).toMatch(/"players_nearest":\[\{"distance":0\.\d+,"node":\{"id":"\w+"/);
});

test("GraphiQL replaces another project's examples, and keeps the user's own tabs", async () => {
  const [old, own] = ['subscription Old { album { title } }', 'query Mine { __typename }'];
  const tabs = [old, own].map((query) => ({
    id: query,
    title: query.split(' ')[1],
    query,
    variables: null,
    headers: null,
    operationName: null,
    response: null,
  }));
  const page = await example.openTab('graphql', {
    'viewtide:examples': JSON.stringify([old.replaceAll(' ', '')]),
    'graphiql:tabState': JSON.stringify({ activeTabIndex: 0, tabs }),
  });
  await page.locator('.graphiql-query-editor').getByText('leaderboard').waitFor();
  expect(await page.getByRole('tab').allInnerTexts()).toEqual(['Live', 'Nearest', 'Changes', 'Rows', 'Mine']);
});
