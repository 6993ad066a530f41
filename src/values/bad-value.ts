import { RequestError } from '../support/errors.js';

const previewLength = 60;

/** `cure` says what to send instead. */
export function badValue(typeName: string, value: unknown, cure: string): RequestError {
  return new RequestError('BAD_USER_INPUT', `${preview(value)} is not a valid ${typeName}. ${cure}`);
}

function preview(value: unknown): string {
  if (Array.isArray(value)) return 'The list';
  if (typeof value === 'object') return 'The object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > previewLength ? `${value.slice(0, previewLength)}…` : value);
}
