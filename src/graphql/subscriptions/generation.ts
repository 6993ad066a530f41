import { validate, type DocumentNode, type GraphQLError } from 'graphql';
import { Cohorts, type Member } from '../../live/cohort.js';
import { LiveQuery } from '../../live/queries/live-query.js';
import type { Services } from '../../live/services.js';
import { createChangeStream } from '../../live/streams/change-stream.js';
import type { Join } from '../../live/streams/stream-follower.js';
import type { StreamSpec } from '../../live/streams/stream-spec.js';
import type { Transcript } from '../../live/streams/transcript.js';
import type { Stop } from '../../support/stop.js';
import { tagOf, type Api, type ChangesField, type Operation } from '../api.js';
import type { Mask } from '../masking.js';
import { createChangesFormat } from './changes-format.js';
import { cohortKey } from './cohort-key.js';
import { outlineOf, type Outline } from './outline.js';
import { createQuerySpec } from './query-spec.js';
import { rootFieldOf, type RootField } from './root-field.js';

/** The way into a subscription's cohort. */
export type Entrance =
  | { readonly kind: 'query'; join(member: Member<Buffer>): Stop }
  | { readonly kind: 'changes'; readonly after: string | null; readonly join: Join }
  | { readonly kind: 'own field' };

/** The cohorts of one schema. */
export class Generation {
  readonly #queries = new Cohorts<Buffer>();
  readonly #streams = new Cohorts<Transcript>();
  readonly #outlines = new WeakMap<DocumentNode, Map<string | undefined, Outline>>();
  readonly #objections = new WeakMap<DocumentNode, readonly GraphQLError[]>();

  constructor(
    readonly api: Api,
    private readonly services: Services,
    private readonly mask: Mask,
  ) {}

  get cohorts(): number {
    return this.#queries.size + this.#streams.size;
  }

  /** Why a document that an earlier schema accepted is no longer valid. */
  objectionsTo(document: DocumentNode): readonly GraphQLError[] {
    const errors = this.#objections.get(document) ?? validate(this.api.schema, document);
    this.#objections.set(document, errors);
    return errors;
  }

  /** Throws what is wrong with the variables, the arguments or the caller. */
  entranceFor(operation: Operation): Entrance {
    const { api, services } = this;
    const outline = this.#outlineOf(operation);
    const root = rootFieldOf(api.schema, outline, operation.variables);
    const tag = tagOf(root.definition);
    if (!tag) return { kind: 'own field' };
    const key = cohortKey(api, outline, operation);

    if (!tag.changes) {
      const create = (): LiveQuery =>
        new LiveQuery(services, createQuerySpec(api, operation, outline.shape, this.mask));
      return { kind: 'query', join: (member) => this.#queries.join(key, create, member, null) };
    }
    const { changes } = tag;
    const create = (): ReturnType<typeof createChangeStream> =>
      createChangeStream(services, this.#streamSpec(operation, outline, root, changes));
    return {
      kind: 'changes',
      after: (root.args['after'] as string | null | undefined) ?? null,
      join: (member, after) => this.#streams.join(key, create, member, after),
    };
  }

  #streamSpec(operation: Operation, outline: Outline, root: RootField, changes: ChangesField): StreamSpec {
    const { relation, key } = changes;
    const { shape, readsLinks, hasOwnFields } = outline;
    const where = changes.filter(root.args['where'], operation.caller);
    const permitted = this.api.selectColumns(relation, operation.caller);
    const compared = changes.columns.filter((column) => permitted?.includes(column) ?? true);
    const mayReadAny = hasOwnFields || readsLinks;
    return {
      shape,
      relation,
      key,
      where,
      readsLinks,
      columns: changes.columns,
      compared: [...new Set([...compared, ...(key ?? [])])],
      selected: compared.filter((column) => mayReadAny || outline.columns.has(column)),
      snapshot: root.args['snapshot'] !== false,
      format: createChangesFormat(this.api, operation, outline, root, changes, this.mask),
    };
  }

  #outlineOf({ document, operationName }: Operation): Outline {
    const byName = this.#outlines.get(document) ?? new Map<string | undefined, Outline>();
    this.#outlines.set(document, byName);
    const outline = byName.get(operationName) ?? outlineOf(this.api.schema, document, operationName);
    byName.set(operationName, outline);
    return outline;
  }
}
