import { z } from 'zod';
import { didYouMean } from '../support/suggest.js';
import { parseDuration } from './duration.js';

/** An object that refuses unknown keys, and suggests the key that was meant. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  const describeUnknown = (key: string): string =>
    `has no setting ${JSON.stringify(key)}.${didYouMean(key, known) || ` It takes ${known.join(', ')}.`}`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? issue.keys.map(describeUnknown).join('\n') : undefined,
  });
}

/** A union that reports the problems of the one form that the value was meant to be. */
export function oneOf(choose: (value: unknown) => z.ZodType | undefined, forms: string): z.ZodType {
  return z.unknown().transform((value, context) => {
    const result = choose(value)?.safeParse(value, { error: describeIssue });
    if (result?.success) return result.data;
    for (const { path, message } of result?.error.issues ?? [{ path: [], message: `must be ${forms}.` }]) {
      context.addIssue({ code: 'custom', path, message });
    }
    return z.NEVER;
  });
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const name = z.string().min(1);
export const names = z.array(name).min(1);

const durationForm = "must be a duration above zero, such as '30s', '15m', '1h' or '7d'.";
export const duration = z.string(durationForm).refine((text) => parseDuration(text) > 0, durationForm);

/** The largest delay that a timer takes. */
export const wholeNumber = z.int().max(2 ** 31 - 1);

const typeWords: Readonly<Record<string, string>> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  object: 'an object',
  record: 'an object',
};

/** Never quotes the value, which may be a secret. */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type': {
      const expected = typeWords[issue.expected] ?? `a ${issue.expected}`;
      return issue.input === undefined ? `is missing. It must be ${expected}.` : `must be ${expected}.`;
    }
    case 'invalid_value': {
      const values = issue.values.map(String);
      const suggestion = typeof issue.input === 'string' ? didYouMean(issue.input, values) : '';
      return `must be ${values.length > 1 ? 'one of ' : ''}${values.join(', ')}.${suggestion}`;
    }
    case 'too_small':
      return ['string', 'array'].includes(issue.origin)
        ? 'must not be empty.'
        : `must be at least ${issue.minimum}.`;
    case 'too_big':
      return `must be at most ${issue.maximum}.`;
    case 'invalid_key':
      return 'needs a name that is not empty.';
    default:
      return undefined;
  }
}
