import { Avatar } from './avatar';
import type { StandingFragment } from './gql/graphql';

interface Props {
  rows: readonly StandingFragment[];
  selected: string | undefined;
  onSelect(id: string): void;
}

export function Ranks({ rows, selected, onSelect }: Props) {
  const ranked = rows.toSorted(
    (a, b) => Number(b.total) - Number(a.total) || a.player_id!.localeCompare(b.player_id!),
  );
  const best = Number(ranked[0]?.total);

  // Rows keep their place in the document and slide to their rank, which lets CSS animate an overtake.
  return (
    <ol className="card ranks" aria-label="Top ten">
      {rows.map((row) => {
        const id = row.player_id!;
        const name = row.player?.name ?? id;
        const rank = ranked.indexOf(row) + 1;
        return (
          <li key={id} value={rank} data-player={id} style={{ translate: `0 ${(rank - 1) * 100}%` }}>
            <button aria-pressed={id === selected} onClick={() => onSelect(id)}>
              <span className="rank">{rank}</span>
              <Avatar name={name} />
              <span className="name">
                {name} <small>{row.games} games</small>
              </span>
              <span className="bar">
                <span style={{ width: `${(Number(row.total) / best) * 100}%` }} />
              </span>
              <span key={row.total} className="total">
                {Number(row.total).toLocaleString('en')}
              </span>
            </button>
          </li>
        );
      })}
    </ol>
  );
}
