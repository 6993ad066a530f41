import type { Entity } from '../catalog/model.js';
import type { Action } from '../config/config.js';
import type { Settings } from '../config/settings.js';
import { claimPathOf } from './claims.js';
import { actions, clausesOf, type Clause } from './grants.js';
import { isObject } from './where.js';

/** Who can do what, in one line for each action. */
export function describeAccess(entity: Entity, settings: Settings): Record<Action, string> {
  function describe(action: Action): string {
    if (action !== 'select' && entity.roots[action] === null) return 'not available';
    if (!settings.jwt) return 'anyone';
    return clausesOf(entity, action).map(describeClause).join('; or ') || 'nobody';
  }
  return Object.fromEntries(actions.map((action) => [action, describe(action)])) as Record<Action, string>;
}

function describeClause({ needsToken, when, where, filterBy, columns, set }: Clause): string {
  const who = when ? `a token with ${spell(when)}` : needsToken ? 'any token' : 'anyone';
  return [
    who,
    filterBy !== undefined && `where ${filterBy} = claim(${filterBy})`,
    where && `where ${spell(where)}`,
    columns && `columns [${columns.join(', ')}]`,
    set && `setting ${spell(set)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function spell(value: unknown): string {
  const path = claimPathOf(value);
  if (path !== undefined) return `claim(${path})`;
  if (Array.isArray(value)) return `[${value.map(spell).join(', ')}]`;
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value);
  return `{ ${Object.entries(value)
    .map(([name, inner]) => `${name}: ${spell(inner)}`)
    .join(', ')} }`;
}
