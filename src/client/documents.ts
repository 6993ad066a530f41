import { print, type DocumentNode } from 'graphql';

/** A `t_changes` subscription: typed by graphql-codegen or gql.tada, parsed by `gql`, or plain text. */
export type ChangesDocument<Data = UntypedData, Variables = UntypedVariables> =
  string | ((DocumentNode | { toString(): string }) & { __apiType?: (variables: Variables) => Data });

export type UntypedData = Record<
  string,
  Record<'inserted' | 'updated' | 'deleted', Record<string, unknown>[]>
>;
export type UntypedVariables = Record<string, unknown>;

/** The row that a document selects in one of a batch's lists. */
export type RowOf<Data, List extends 'inserted' | 'updated' | 'deleted' = 'inserted'> = {
  [Field in keyof Data]-?: Data[Field] extends Record<List, readonly (infer Row)[]> ? Row : never;
}[keyof Data];

/** The document's variables, required where it needs any. `$after` is filled in for you. */
export type VariablesOption<Variables> =
  Record<never, never> extends Omit<Variables, 'after'>
    ? { readonly variables?: Omit<Variables, 'after'> | undefined }
    : { readonly variables: Omit<Variables, 'after'> };

export type AnyDocument = string | object;

const texts = new WeakMap<object, string>();

export function isParsed(document: AnyDocument): document is DocumentNode {
  return typeof document === 'object' && 'definitions' in document;
}

export function textOf(document: AnyDocument): string {
  if (!isParsed(document)) return String(document);
  if (!texts.has(document)) texts.set(document, print(document));
  return texts.get(document)!;
}
