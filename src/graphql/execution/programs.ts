import {
  execute,
  getOperationAST,
  type DocumentNode,
  type ExecutionResult,
  type GraphQLSchema,
} from 'graphql';
import type { Operation } from '../api.js';
import { compile, type Compiled } from './compile.js';
import { surveyOf, type Survey } from './survey.js';

/** One operation of one document, ready to run any number of times. */
export interface Program {
  readonly survey: Survey;
  run(
    rootValue: unknown,
    context: unknown,
    variables: Operation['variables'],
  ): ExecutionResult | Promise<ExecutionResult>;
}

/** Compiling costs as much as several runs, so a document must first show that it recurs. */
const runsBeforeCompiling = 3;

/** Gives null where the document has no such operation. A program lives as long as its document. */
export function createPrograms(schema: GraphQLSchema): (operation: Operation) => Program | null {
  const known = new WeakMap<DocumentNode, Map<string | undefined, Program>>();

  function create({ document, operationName }: Operation, survey: Survey): Program {
    let runs = 0;
    let compiled: Compiled | null = null;
    return {
      survey,
      run(rootValue, contextValue, variableValues) {
        if (runs++ === runsBeforeCompiling) compiled = compile(schema, document, survey);
        return (
          compiled?.(rootValue, contextValue, variableValues) ??
          execute({ schema, document, operationName, rootValue, contextValue, variableValues })
        );
      },
    };
  }

  return (operation) => {
    const { document, operationName } = operation;
    let program = known.get(document)?.get(operationName);
    if (program) return program;
    const node = getOperationAST(document, operationName);
    if (!node) return null;
    program = create(operation, surveyOf(schema, document, node));
    known.set(
      document,
      (known.get(document) ?? new Map<string | undefined, Program>()).set(operationName, program),
    );
    return program;
  };
}
