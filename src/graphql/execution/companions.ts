import { getNamedType, isLeafType, Kind, type ExecutionResult, type ValueNode } from 'graphql';
import type { Engine } from '../../engine/engine.js';
import type { Reader } from '../../engine/session.js';
import { tagOf, type Operation } from '../api.js';
import type { Place, Survey } from './survey.js';

type Outcome = ExecutionResult | Promise<ExecutionResult>;

/** The two ways to run one query. */
export interface Ways {
  alone(operation: Operation): Outcome;
  within(snapshot: Reader, operation: Operation): Outcome;
}

interface Member {
  readonly operation: Operation;
  readonly resolve: (outcome: Outcome) => void;
}

/** Searches and pages by cursor are never merged into one statement. */
const solitaryArguments = new Set(['vector', 'like', 'after', 'before']);

const maxMembers = 16;
/** Members wait for each other, so only a query that has run alone this fast gets company. */
const quickMs = 20;
/** After a group that fails or takes this long, the query runs alone for a while. */
const slowMs = 250;
const pauseMs = 10_000;

/**
 * Requests for one query that arrive in one turn of the event loop read one snapshot, which runs their
 * like statements as one. It begins after all have arrived, so each sees every write that came before it.
 */
export function withCompanions(
  engine: Engine,
  survey: Survey,
  ways: Ways,
): (operation: Operation) => Outcome {
  if (survey.reads === 0 || !survey.places?.every(suitsCompany)) return ways.alone;
  // A snapshot costs a round trip, which a query of one statement otherwise saves.
  const minMembers = survey.reads > 1 ? 2 : 3;
  let waiting: Member[] = [];
  let isQuick = false;
  let pausedUntilMs = 0;

  async function runAlone(operation: Operation): Promise<ExecutionResult> {
    const startedMs = performance.now();
    const result = await ways.alone(operation);
    isQuick ||= !result.errors && startedMs >= pausedUntilMs && performance.now() - startedMs < quickMs;
    return result;
  }

  async function runTogether(members: readonly Member[]): Promise<void> {
    const startedMs = performance.now();
    const results = await engine
      .read((snapshot) => Promise.all(members.map(({ operation }) => ways.within(snapshot, operation))))
      .catch((): ExecutionResult[] => []);
    let isSound = performance.now() - startedMs < slowMs;
    members.forEach(({ operation, resolve }, index) => {
      const result = results[index];
      if (result && !result.errors) return resolve(result);
      // The error may be another member's, and may quote that member's values.
      isSound = false;
      resolve(runAlone(operation));
    });
    if (!isSound) [isQuick, pausedUntilMs] = [false, performance.now() + pauseMs];
  }

  function depart(): void {
    const arrived = waiting;
    waiting = [];
    for (let start = 0; start < arrived.length; start += maxMembers) {
      const members = arrived.slice(start, start + maxMembers);
      if (members.length >= minMembers) void runTogether(members);
      else for (const { operation, resolve } of members) resolve(runAlone(operation));
    }
  }

  return (operation) => {
    if (!isQuick) return runAlone(operation);
    return new Promise((resolve) => {
      if (waiting.push({ operation, resolve }) === 1) setImmediate(depart);
    });
  };
}

/** A user's own resolver must not run twice, and a shared statement is planned without the values that differ. */
function suitsCompany({ node, definition }: Place): boolean {
  if (node.name.value === '__typename') return true;
  return (
    tagOf(definition) !== undefined &&
    (node.arguments ?? []).every(({ name, value }) => {
      if (solitaryArguments.has(name.value)) return false;
      const { type } = definition.args.find((argument) => argument.name === name.value)!;
      return isLeafType(getNamedType(type)) || variesOnlyByEquality(value);
    })
  );
}

function variesOnlyByEquality(value: ValueNode): boolean {
  if (value.kind === Kind.LIST) return value.values.every(variesOnlyByEquality);
  if (value.kind !== Kind.OBJECT) return value.kind !== Kind.VARIABLE;
  return value.fields.every((field) => field.name.value === '_eq' || variesOnlyByEquality(field.value));
}
