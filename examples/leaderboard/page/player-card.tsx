import { useMutation, useSubscription } from '@apollo/client/react';
import { Avatar } from './avatar';
import { Player, Score, SimilarPlayers } from './operations';

const traits = ['Attack', 'Defence', 'Speed', 'Teamwork'];

export function PlayerCard({ id, onSelect }: { id: string; onSelect(id: string): void }) {
  // Live queries need only Apollo's own hook: each result is the whole answer.
  const player = useSubscription(Player, { variables: { id } }).data?.player;
  const similar = useSubscription(SimilarPlayers, { variables: { id } }).data?.similar;
  const [score, { error }] = useMutation(Score, { variables: { id, score: 50 } });
  if (!player) return <aside className="card" />;

  return (
    <aside className="card">
      <h2>
        <Avatar name={player.name} /> {player.name}
      </h2>
      <button className="primary" onClick={() => void score().catch(() => {})}>
        Score 50 points
      </button>
      {error && <p role="alert">{error.message}</p>}

      <h3>Play style</h3>
      {player.style.map((value, index) => (
        <div key={index} className="trait">
          {traits[index]}
          <span className="bar">
            <span style={{ width: `${value * 100}%` }} />
          </span>
        </div>
      ))}

      <h3>Similar players</h3>
      <ul aria-label="Similar players">
        {similar?.map(({ distance, node }) => (
          <li key={node.id}>
            <button onClick={() => onSelect(node.id)}>
              <Avatar name={node.name} />
              <span className="name">{node.name}</span>
              <small>{((1 - distance) * 100).toFixed(1)}% alike</small>
            </button>
          </li>
        ))}
      </ul>
    </aside>
  );
}
