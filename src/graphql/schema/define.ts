import type { GraphQLFieldResolver, GraphQLResolveInfo } from 'graphql';
import type { Tag } from '../api.js';
import type { Builder } from '../builder.js';

/** Types are written as in SDL, such as `[task!]!`. */
export type InputSpec = string | { readonly type: string; readonly description?: string | null; readonly defaultValue?: unknown };

/** A null entry is left out. */
export type Inputs = Readonly<Record<string, InputSpec | null>>;

export type Args = Readonly<Record<string, unknown>>;

export type Resolver<Source = never> = (source: Source, args: Args, context: unknown, info: GraphQLResolveInfo) => unknown;

export interface FieldSpec {
  readonly type: string;
  readonly description?: string | null;
  readonly args?: Inputs;
  readonly tag?: Tag;
  /** Without one, the field is the parent's property of the same name. */
  readonly resolve?: Resolver;
  readonly subscribe?: GraphQLFieldResolver<unknown, unknown> | undefined;
}

export type Fields = Readonly<Record<string, FieldSpec | null>>;

interface TypeOptions {
  readonly description?: string | null;
  readonly tag?: Tag;
}

/** Pothos for types that are known only at run time, which its own typings cannot follow. */
export interface Definer {
  readonly builder: Builder;
  object(name: string, options: TypeOptions, fields: Fields): void;
  input(name: string, options: TypeOptions, fields: Inputs): void;
  /** Each value is a name, or a name and what resolvers see in its place. */
  enum(name: string, options: TypeOptions, values: readonly (string | { name: string; value?: string; description?: string })[]): void;
  root(kind: 'query' | 'mutation' | 'subscription', fields: Fields): void;
}

interface FieldBuilder {
  field(options: never): unknown;
  arg(options: never): unknown;
  listRef(type: never, options: never): unknown;
}

export function createDefiner(builder: Builder): Definer {
  const typeOptions = ({ description, tag }: TypeOptions): object => ({ description: description ?? undefined, extensions: { viewtide: tag ?? {} } });
  const objectFields = (fields: Fields) => (t: FieldBuilder) => mapPresent(fields, (spec) => toField(t, spec)) as never;
  return {
    builder,
    object: (name, options, fields) => void builder.objectRef(name).implement({ ...typeOptions(options), fields: objectFields(fields) as never }),
    input(name, options, fields) {
      const inputFields = (t: FieldBuilder): unknown => mapPresent(fields, (spec) => t.field(toInput(t, spec)));
      builder.inputType(name, { ...typeOptions(options), fields: inputFields as never });
    },
    enum(name, options, values) {
      const entries = values.map((value) => (typeof value === 'string' ? { name: value } : value));
      builder.enumType(name, { ...typeOptions(options), values: Object.fromEntries(entries.map(({ name, ...rest }) => [name, rest])) });
    },
    root: (kind, fields) => builder[`${kind}Fields`](objectFields(fields) as never),
  };
}

function toField(t: FieldBuilder, { type, description, args, tag, resolve, subscribe }: FieldSpec): unknown {
  const { ref, required } = parseType(t, type);
  return t.field({
    type: ref,
    nullable: !required,
    description: description ?? undefined,
    args: args && mapPresent(args, (spec) => t.arg(toInput(t.arg as unknown as FieldBuilder, spec))),
    extensions: { viewtide: tag ?? {} },
    resolve,
    subscribe,
  } as never);
}

function toInput(t: FieldBuilder, spec: InputSpec): never {
  const { type, description, defaultValue }: Exclude<InputSpec, string> = typeof spec === 'string' ? { type: spec } : spec;
  const { ref, required } = parseType(t, type);
  return { type: ref, required, description: description ?? undefined, defaultValue } as never;
}

function parseType(t: FieldBuilder, text: string): { ref: unknown; required: boolean } {
  const required = text.endsWith('!');
  const bare = required ? text.slice(0, -1) : text;
  if (!bare.startsWith('[')) return { ref: bare, required };
  const item = parseType(t, bare.slice(1, -1));
  return { ref: t.listRef(item.ref as never, { required: item.required, nullable: !item.required } as never), required };
}

function mapPresent<T>(record: Readonly<Record<string, T | null>>, convert: (value: T) => unknown): Record<string, unknown> {
  const converted: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(record)) if (value !== null) converted[name] = convert(value);
  return converted;
}

/** One entry for each item, under the item's name. */
export function byName<T extends { readonly name: string }, V>(items: readonly T[], convert: (item: T) => V): Record<string, V> {
  return Object.fromEntries(items.map((item) => [item.name, convert(item)]));
}

/** The entry, or none where the model gives no name. */
export function named<V>(name: string | null, create: () => V): Record<string, V> {
  return name === null ? {} : { [name]: create() };
}
