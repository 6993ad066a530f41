import { filterKey, isConstant } from '../../plan/filter.js';
import type { Api, Operation } from '../api.js';
import { addRelationsOf, type Outline } from './outline.js';

/**
 * Equal for two subscribers only where every result would be: the same document and variables, and
 * the same access to each relation that they reach. The variables must have passed coercion.
 */
export function cohortKey(api: Api, outline: Outline, { variables, caller }: Operation): string {
  const relations = new Set(outline.relations);
  // Keys stay in their order, which matters inside `order_by`, and an absent variable is not a null one.
  const given = outline.variables.map(({ name, type }) => {
    if (!Object.hasOwn(variables, name)) return [];
    addRelationsOf(variables[name], type, relations);
    return [variables[name]];
  });
  const access = [...relations].map((relation) => {
    const rule = api.selectRule(relation, caller);
    // A refusal is worded by whether there was a token.
    if (isConstant(rule, false)) return caller.claims === null;
    return [filterKey(rule), api.selectColumns(relation, caller)?.map(({ name }) => name)];
  });
  return JSON.stringify([outline.shape, given, access, outline.hasOwnFields && caller.claims]);
}
