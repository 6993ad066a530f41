import { defaultFieldResolver, execute, locatedError, OperationTypeNode } from 'graphql';
import type { ExecutionResult, GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import type { Reader, Writer } from '../../engine/session.js';
import { RequestError } from '../../support/errors.js';
import { tagOf, type Api, type Operation } from '../api.js';
import { collectFields } from '../documents/collect-fields.js';
import { withCompanions } from './companions.js';
import { createPrograms, type Program } from './programs.js';
import { createContext, Run, runOf, type Runtime } from './run.js';

/** Thrown through the engine to roll a transaction back, with the result to give. */
class Rollback {
  constructor(readonly result: ExecutionResult) {}
}

export function createExecutor(schema: GraphQLSchema, runtime: Runtime): Pick<Api, 'execute' | 'evaluate'> {
  const { engine } = runtime;
  const programOf = createPrograms(schema);
  const queries = new WeakMap<Program, ReturnType<typeof withCompanions>>();
  stopMutationsAfterFailure(schema, runtime);

  function start(
    program: Program,
    operation: Operation,
    reader: Reader,
    writer?: Writer,
    rootValue?: unknown,
  ): ExecutionResult | Promise<ExecutionResult> {
    const { caller, variables } = operation;
    const writtenVariables = { ...program.survey.defaults, ...variables };
    const { selectionSet } = program.survey.operation;
    const run = new Run(runtime, caller, { reader, writer, selectionSet, writtenVariables });
    const result = program.run(rootValue, createContext(caller, run), variables);
    if (result instanceof Promise) return result.then((settled) => conclude(settled, run));
    return result.errors && run.hasStarted ? conclude(result, run) : result;
  }

  async function inTransaction(
    program: Program,
    operation: Operation,
    reader: Reader,
    writer?: Writer,
  ): Promise<ExecutionResult> {
    const result = await start(program, operation, reader, writer);
    if (!result.errors) return result;
    throw new Rollback(writer && 'data' in result ? { errors: result.errors, data: null } : result);
  }

  function route(program: Program, operation: Operation): ExecutionResult | Promise<ExecutionResult> {
    const { survey } = program;
    if (survey.operation.operation === OperationTypeNode.MUTATION) {
      if (!engine.capabilities.writeTransactions) requireOneWrite(program);
      return engine.write((writer) => inTransaction(program, operation, writer, writer));
    }
    let query = queries.get(program);
    if (!query) {
      query = withCompanions(engine, survey, {
        alone: (each) =>
          survey.reads <= 1
            ? start(program, each, engine.reader)
            : engine.read((snapshot) => inTransaction(program, each, snapshot)),
        within: (snapshot, each) => start(program, each, snapshot),
      });
      queries.set(program, query);
    }
    return query(operation);
  }

  // graphql-js words the error for an operation that is not in the document.
  const refuse = ({ document, operationName }: Operation): ExecutionResult | Promise<ExecutionResult> =>
    execute({ schema, document, operationName });

  return {
    async execute(operation) {
      try {
        const program = programOf(operation);
        return await (program ? route(program, operation) : refuse(operation));
      } catch (error) {
        return error instanceof Rollback
          ? error.result
          : { errors: [locatedError(error, undefined)], data: null };
      }
    },
    evaluate(operation, reader, rootValue) {
      const program = programOf(operation);
      return program ? start(program, operation, reader, undefined, rootValue) : refuse(operation);
    },
  };
}

/** A failed read or write leaves holes that no error marks, so the result is that one error and no data. */
async function conclude(result: ExecutionResult, run: Run): Promise<ExecutionResult> {
  const { failure } = run;
  if (!result.errors && !failure) return result;
  await run.close();
  if (!failure) return result;
  const error = result.errors?.find(({ originalError }) => originalError === failure.error);
  return { errors: [error ?? result.errors?.[0] ?? locatedError(failure.error, undefined)], data: null };
}

function requireOneWrite({ survey }: Program): void {
  const writes = survey.places?.filter(({ path, definition }) => path.length === 1 && tagOf(definition));
  if (writes && new Set(writes.map(({ path }) => path[0])).size <= 1) return;
  throw new RequestError(
    'UNSUPPORTED',
    'This database cannot commit several writes together. Send one mutation field a request.',
  );
}

/** Plain graphql-js gives no place to hold one transaction open across fields. */
function requireSoleWrite({ schema, fragments, parentType, operation }: GraphQLResolveInfo): void {
  const scope = { schema, fragments: new Map(Object.entries(fragments)) };
  const writes = [...collectFields(scope, parentType, operation.selectionSet)].filter(({ definition }) =>
    tagOf(definition),
  );
  if (new Set(writes.map(({ node }) => (node.alias ?? node.name).value)).size <= 1) return;
  throw new RequestError(
    'UNSUPPORTED',
    'Run through graphql-js alone, several mutation fields cannot commit together. Send one at a time, or serve the schema with app.attach() or app.listen().',
  );
}

/** GraphQL goes on to the next mutation after an error, but all of them are about to be rolled back. */
function stopMutationsAfterFailure(schema: GraphQLSchema, runtime: Runtime): void {
  for (const field of Object.values(schema.getMutationType()?.getFields() ?? {})) {
    const resolve = field.resolve ?? defaultFieldResolver;
    field.resolve = async (source, args, context, info) => {
      const run = runOf(context, info, runtime);
      if (run.failure) throw run.failure.error;
      try {
        if (!run.session && tagOf(field)) requireSoleWrite(info);
        return await resolve(source, args, context, info);
      } catch (error) {
        throw run.fail(error);
      }
    };
  }
}
