import { z } from 'zod';
import type { Agent, Data } from '../agent.js';

export interface Call {
  readonly agent: Agent;
  /** Aborted when the client cancels or leaves, and when the server shuts down. */
  readonly signal: AbortSignal;
}

export interface Tool<Input extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  readonly description: string;
  /** Strict, so that a misspelt `where` is an error and not the whole table. */
  readonly input: Input;
  /** What it does with writes on. One that `inserts` is not offered with them off. */
  readonly effect: 'reads' | 'inserts' | 'anything';
  run(input: z.output<Input>, call: Call): Data | Promise<Data>;
}

export function defineTool<Input extends z.ZodObject>(tool: Tool<Input>): Tool {
  return tool;
}

export const object = z.record(z.string(), z.unknown());
export const relation = z.string().describe('A name from list_relations.');
export const columns = z.array(z.string()).min(1).optional().describe('Default: all but vectors.');
export const where = object
  .optional()
  .describe(
    'A filter, such as {"score": {"_gt": 10}, "author": {"name": {"_ilike": "a%"}}}. Operators: _eq _neq _gt _gte _lt _lte _in _nin _is_null _like _ilike _regex _contains _has_key, and _and _or _not.',
  );
