import { useState } from 'react';
import { useLiveList } from 'viewtide/react';
import { apollo, socket } from './clients';
import { Standings } from './operations';
import { PlayerCard } from './player-card';
import { Ranks } from './ranks';

export function App() {
  const { rows, error, connection } = useLiveList({ apollo, socket }, Standings, { key: 'player_id' });
  const [selected, select] = useState<string>();
  const first = rows[0]?.player_id;
  if (!selected && first) select(first);

  return (
    <>
      <header>
        <div>
          <h1>Leaderboard</h1>
          <p>A SQL view and a vector search, both live.</p>
        </div>
        <span role="status" className={`connection ${connection}`}>
          {connection}
        </span>
        <a href="/graphql">Open GraphiQL</a>
      </header>
      {error && <p role="alert">{error.message}</p>}
      <main>
        <Ranks rows={rows} selected={selected} onSelect={select} />
        {selected && <PlayerCard id={selected} onSelect={select} />}
      </main>
    </>
  );
}
