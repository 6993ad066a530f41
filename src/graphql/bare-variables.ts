import { isInputObjectType, type GraphQLSchema } from 'graphql';
import type { Operation } from './api.js';

type Variables = Operation['variables'];

/**
 * graphql-js takes an inherited member for a given value, so an input field called `constructor` could
 * never be left out of a variable. Where the schema has such a field, this drops the prototypes.
 */
export function createVariableCleaner(schema: GraphQLSchema): (variables: Variables) => Variables {
  const isNeeded = Object.values(schema.getTypeMap()).some(
    (type) =>
      isInputObjectType(type) && Object.keys(type.getFields()).some((name) => name in Object.prototype),
  );
  return isNeeded ? (variables) => bare(variables) as Variables : (variables) => variables;
}

function bare(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(bare);
  if (typeof value !== 'object' || value === null) return value;
  const copy: Record<string, unknown> = Object.create(null);
  for (const [key, member] of Object.entries(value)) copy[key] = bare(member);
  return copy;
}
