import { getNamedType, type GraphQLFormattedError, type GraphQLObjectType } from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import {
  lists,
  type Format,
  type List,
  type Message,
  type RenderedRow,
} from '../../live/streams/stream-spec.js';
import { sizeOf } from '../../values/text-row.js';
import type { Api, ChangesField, ChangesValue, Operation } from '../api.js';
import type { Mask } from '../masking.js';
import type { Outline } from './outline.js';
import { FailedResult, throwIfPassing } from './query-spec.js';
import type { RootField } from './root-field.js';

/** `json` has one text for each selected field of the batch, empty where the row is not for that field. */
interface Row extends RenderedRow {
  errors?: GraphQLFormattedError[];
}

/**
 * Renders rows by executing the subscriber's own selection over them, and joins the texts into
 * messages. A row is rendered apart from its message, so that a deleted one can keep its old links.
 */
export function createChangesFormat(
  api: Api,
  operation: Operation,
  outline: Outline,
  root: RootField,
  changes: ChangesField,
  mask: Mask,
): Format {
  const type = getNamedType(root.definition.type) as GraphQLObjectType;
  const fields = [...collectSubfields(api.schema, outline.fragments, root.variables, type, root.nodes)].map(
    ([responseKey, nodes]) => ({ responseKey, name: nodes[0]!.name.value }),
  );

  const render: Format['render'] = async (textRows, into, reader) => {
    const values = textRows.map((row) => changes.toRow(row));
    const valuesFor = (list: List): unknown[] => (into.includes(list) ? values : []);
    const batch: ChangesValue = {
      size: textRows.reduce((sum, row) => sum + sizeOf(row), 0),
      reset: false,
      cursor: null,
      inserted: valuesFor('inserted'),
      updated: valuesFor('updated'),
      deleted: valuesFor('deleted'),
    };
    const result = await api.evaluate(operation, reader, batch);
    throwIfPassing(result);
    const data = result.data?.[root.responseKey] as Record<string, unknown[]> | undefined;
    if (!data) throw new FailedResult(result);

    const selected = fields.map(({ responseKey, name }) =>
      into.includes(name as List) ? data[responseKey] : undefined,
    );
    const rows = values.map((_, index): Row => ({
      json: selected.map((list) => (list ? JSON.stringify(list[index]) : '')),
    }));
    for (const error of result.errors ?? []) {
      const row = rows[error.path?.[2] as number];
      if (row) (row.errors ??= []).push(mask(error).toJSON());
    }
    return rows;
  };

  const compose = (message: Message): Buffer => {
    const errors: GraphQLFormattedError[] = [];
    const members = fields.map(({ responseKey, name }, field) => {
      if (!lists.includes(name as List)) {
        const value = name === '__typename' ? type.name : message[name as 'reset' | 'cursor'];
        return `"${responseKey}":${JSON.stringify(value ?? null)}`;
      }
      const texts = message[name as List].map((row: Row, index) => {
        for (const error of row.errors ?? []) {
          if (error.path![1] === responseKey) errors.push({ ...error, path: error.path!.with(2, index) });
        }
        return row.json[field];
      });
      return `"${responseKey}":[${texts.join()}]`;
    });
    const prefix = errors.length > 0 ? `"errors":${JSON.stringify(errors)},` : '';
    return Buffer.from(`{${prefix}"data":{"${root.responseKey}":{${members.join()}}}}`);
  };

  return { render, compose };
}
