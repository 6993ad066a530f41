import { getNamedType, isInputObjectType, isLeafType, type GraphQLInputType } from 'graphql';
import type { Limits } from '../../config/limits.js';
import { limitExceeded, listTooLong, maxNesting, nestedTooDeeply } from './refusals.js';

/** Stands for a variable inside a literal. */
export class VariableSlot {
  constructor(readonly onUse: (filterDepth: number) => void) {}
}

/** What each element or character inside one scalar weighs, so that vectors and texts stay cheap. */
const elementWeight = 0.01;
const characterWeight = 0.001;

/** The cost of an argument or variable. Throws where a list is too long or a filter too deep. */
export function weighInput(
  input: unknown,
  inputType: GraphQLInputType,
  startDepth: number,
  limits: Limits,
): number {
  /** `type` is undefined inside a scalar, and under a field that coercion will refuse. */
  function weigh(value: unknown, type: GraphQLInputType | undefined, depth: number, nesting: number): number {
    let weight = type ? 1 : elementWeight;
    if (typeof value === 'string') return weight + value.length * characterWeight;
    if (typeof value !== 'object' || value === null) return weight;
    if (value instanceof VariableSlot) {
      value.onUse(depth);
      return 0;
    }
    if (nesting > maxNesting) throw nestedTooDeeply();

    const named = type && getNamedType(type);
    if (Array.isArray(value)) {
      if (value.length > limits.listLength) throw listTooLong(limits);
      const itemType = isLeafType(named) && !String(type).startsWith('[') ? undefined : named;
      for (const item of value) weight += weigh(item, itemType, depth, nesting + 1);
      return weight;
    }

    const fields = named && 'getFields' in named && isInputObjectType(named) ? named.getFields() : undefined;
    if (fields && depth >= limits.filterDepth) {
      const problem = `A filter or other argument nests more than ${limits.filterDepth} objects deep.`;
      throw limitExceeded('filterDepth', problem, 'Flatten it');
    }
    for (const key in value) {
      const child = (value as Record<string, unknown>)[key];
      weight += weigh(child, fields?.[key]?.type, fields ? depth + 1 : depth, nesting + 1);
    }
    return weight;
  }

  return weigh(input, inputType, startDepth, 1);
}
