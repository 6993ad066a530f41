import type { GraphQLResolveInfo, SelectionSetNode } from 'graphql';
import { anonymous, type Caller } from '../../access/caller.js';
import type { Access, Policy } from '../../access/policy.js';
import type { Limits } from '../../config/limits.js';
import type { Engine } from '../../engine/engine.js';
import type { Reader, Writer } from '../../engine/session.js';
import { RequestError, resultTooLarge } from '../../support/errors.js';
import { sizeOf, type TextRow } from '../../values/text-row.js';
import type { Context } from '../builder.js';
import type { Weight } from '../plans/weight.js';

/** What the resolvers of one schema share. */
export interface Runtime {
  readonly engine: Engine;
  readonly policy: Policy;
  readonly limits: Limits;
}

/** How an execution reaches the database. */
export interface Session {
  readonly reader: Reader;
  readonly writer: Writer | undefined;
  /** Tells this operation from one that a user's own resolver runs inside it. */
  readonly selectionSet: SelectionSetNode;
  /** The variables before coercion, with their defaults. */
  readonly writtenVariables: Readonly<Record<string, unknown>>;
}

/** Each may fetch all the rows that are left, so this bounds how far a request can overshoot its limit. */
const maxOverlappingReads = 4;

/** One execution of one operation: its caller's access, its session, and the rows that it has used. */
export class Run {
  readonly access: Access;
  /** Keyed by a field's nodes, which stand for one place in the response. */
  readonly loaders = new Map<GraphQLResolveInfo['fieldNodes'], unknown>();
  /** Once set, nothing more reaches the database: its transaction is spoilt or over. */
  failure: { readonly error: unknown } | undefined;
  #rows = 0;
  #bytes = 0;
  #lanes: Promise<unknown>[] = [];

  /** With no session it is a stranger's `graphql()` call, where each read stands alone. */
  constructor(
    private readonly runtime: Runtime,
    caller: Caller,
    readonly session?: Session,
  ) {
    this.access = runtime.policy(caller);
  }

  /** As the client wrote them where that is known, or else as graphql-js coerced them. */
  variablesOf({ operation, variableValues }: GraphQLResolveInfo): Readonly<Record<string, unknown>> {
    return this.session?.selectionSet === operation.selectionSet
      ? this.session.writtenVariables
      : variableValues;
  }

  /** Has any resolver asked for the database? */
  get hasStarted(): boolean {
    return this.#lanes.length + this.loaders.size > 0;
  }

  /** `room` is at least the number of rows left. Fetch one more, and `count` them before `work` resolves. */
  read<T>(work: (reader: Reader, room: number) => Promise<T>): Promise<T> {
    const reader = this.session?.reader ?? this.runtime.engine.reader;
    return this.#enqueue(() => work(reader, this.#room()));
  }

  write<T>(work: (writer: Writer) => Promise<T>): Promise<T> {
    const writer = this.session?.writer;
    if (this.session && !writer)
      throw new RequestError('UNSUPPORTED', 'A query cannot write. Make this field a mutation.');
    return this.#enqueue(() => (writer ? work(writer) : this.runtime.engine.write(work)));
  }

  count(rows: readonly TextRow[], { rows: weight, repeats }: Weight): void {
    for (const row of rows) this.countBytes(sizeOf(row) * repeats);
    this.#rows += rows.length * weight;
    const limit = this.runtime.limits.rows;
    if (this.#rows <= limit) return;
    const counting = weight > 1 ? `, counting each as ${weight} for its many aliases` : '';
    const message = `The result has more than ${limit} rows${counting}. Ask for fewer with "limit" or "where", or raise limits.rows in the config.`;
    throw new RequestError('LIMIT_EXCEEDED', message, { extensions: { limit: 'rows' } });
  }

  countBytes(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes > this.runtime.limits.resultBytes) throw resultTooLarge(this.runtime.limits.resultBytes);
  }

  fail(error: unknown): unknown {
    return (this.failure ??= { error }).error;
  }

  /** After an error, resolvers can outlive the result. This stops them, and waits for what they began. */
  async close(): Promise<void> {
    this.failure ??= ended;
    await Promise.all(this.#lanes);
  }

  /** Rounded up, because it becomes part of the SQL, and only equal SQL can be prepared or shared. */
  #room(): number {
    const limit = this.runtime.limits.rows;
    return Math.min(limit, 2 ** Math.ceil(Math.log2(Math.max(1, limit - this.#rows))));
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const start = async (): Promise<T> => {
      if (this.failure) throw this.failure.error;
      try {
        return await work();
      } catch (error) {
        throw this.fail(error);
      }
    };
    const result = this.#lanes.length < maxOverlappingReads ? start() : this.#lanes.shift()!.then(start);
    this.#lanes.push(result.then(ignore, ignore));
    return result;
  }
}

const ended = { error: new Error('The operation has ended.') };
const ignore = (): void => {};

const callerKey = Symbol('caller');
const runKey = Symbol('run');

interface OwnContext extends Context {
  readonly [callerKey]: Caller;
  readonly [runKey]: Run | undefined;
}

const strangers = new WeakMap<object, Run>();

export function createContext(caller: Caller, run?: Run): Context {
  const context: OwnContext = { claims: caller.claims, [callerKey]: caller, [runKey]: run };
  return context;
}

export function runOf(context: unknown, info: GraphQLResolveInfo, runtime: Runtime): Run {
  const own = context as Partial<OwnContext> | null | undefined;
  // graphql-js makes a new `variableValues` for each execution.
  let run = own?.[runKey] ?? strangers.get(info.variableValues);
  if (!run) strangers.set(info.variableValues, (run = new Run(runtime, own?.[callerKey] ?? anonymous)));
  return run;
}
