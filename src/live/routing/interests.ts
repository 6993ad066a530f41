import type { Relation } from '../../catalog/catalog.js';
import type { Reader } from '../../engine/session.js';
import { conditionsOf, type Filter } from '../../plan/filter.js';
import type { Order, Parents, Term } from '../../plan/read.js';
import { routesOf, type Route } from './routes.js';

/** What could change the answer to a read. */
export type Interest =
  | { readonly kind: 'rows'; readonly relation: Relation; readonly routes: readonly Route[] }
  | { readonly kind: 'clock' };

interface Read {
  readonly relation: Relation;
  readonly where: Filter;
  readonly orderBy?: readonly Order[];
}

/** Reports what each read depends on before it runs, so that a read that fails is followed too. */
export function observed(reader: Reader, report: (interest: Interest) => void): Reader {
  const note = (read: Read, parents?: Parents): void => {
    for (const interest of interestsOf(read, parents)) report(interest);
  };
  return {
    select: (plan) => (note(plan), reader.select(plan)),
    selectEach: (plan, parents, maxRows) => (note(plan, parents), reader.selectEach(plan, parents, maxRows)),
    aggregate: (plan) => (note(plan), reader.aggregate(plan)),
    aggregateEach: (plan, parents) => (note(plan, parents), reader.aggregateEach(plan, parents)),
    page: (plan) => (note(plan), reader.page(plan)),
    nearest: (plan) => (note(plan), reader.nearest(plan)),
    matches: (...args) => reader.matches(...args),
  };
}

function* interestsOf({ relation, where, orderBy = [] }: Read, parents?: Parents): Generator<Interest> {
  yield { kind: 'rows', relation, routes: routesOf(relation, where, parents) };
  for (const condition of conditionsOf(where)) {
    if (condition.kind === 'exists') yield* interestsOf(condition.join);
    else if (condition.kind === 'now') yield { kind: 'clock' };
  }
  for (const { term } of orderBy) yield* interestsOfTerm(term);
}

function* interestsOfTerm(term: Term): Generator<Interest> {
  if (term.kind === 'column') return;
  yield* interestsOf(term.join);
  if (term.kind === 'linked') yield* interestsOfTerm(term.term);
}
