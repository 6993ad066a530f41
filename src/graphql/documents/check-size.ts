import { GraphQLError, Kind, visit } from 'graphql';
import type {
  ASTNode,
  DocumentNode,
  ExecutableDefinitionNode,
  FragmentDefinitionNode,
  FragmentSpreadNode,
  NameNode,
  SelectionSetNode,
} from 'graphql';
import type { Limits } from '../../config/limits.js';
import { limitExceeded, maxNesting, nestedTooDeeply } from './refusals.js';

export type Fragments = ReadonlyMap<string, FragmentDefinitionNode>;

/** An alias is written out again for every row. */
const maxAliasLength = 100;

/** Of a selection with its fragments written out. */
interface Size {
  words: number;
  aliases: number;
  depth: number;
  /** Unlike `depth`, this counts fragments and introspection. */
  nesting: number;
}

/**
 * Measures each fragment once, so that a bomb costs no more than its text. After this check, any walk
 * that follows every spread ends, and takes at most `limits.tokens` steps.
 */
export function checkSize(document: DocumentNode, fragments: Fragments, limits: Limits): void {
  const measured = new Map<ExecutableDefinitionNode, Size | 'under way'>();

  function measureDefinition(definition: ExecutableDefinitionNode, level: number): Size {
    const known = measured.get(definition);
    if (typeof known === 'object') return known;
    measured.set(definition, 'under way');
    const size = measureSelections(definition.selectionSet, level);
    size.words += countWords(definition);
    measured.set(definition, size);
    return size;
  }

  function measureSpread(spread: FragmentSpreadNode, level: number): Size | undefined {
    const fragment = fragments.get(spread.name.value);
    if (fragment && measured.get(fragment) === 'under way') {
      throw new GraphQLError(`Cannot spread fragment "${spread.name.value}" within itself.`, {
        nodes: spread,
      });
    }
    return fragment && measureDefinition(fragment, level);
  }

  function measureSelections({ selections }: SelectionSetNode, level: number): Size {
    if (level > maxNesting) throw nestedTooDeeply();
    const size = { words: 0, aliases: 0, depth: 0, nesting: 1 };
    for (const selection of selections) {
      const inner =
        selection.kind === Kind.FRAGMENT_SPREAD
          ? measureSpread(selection, level + 1)
          : selection.selectionSet && measureSelections(selection.selectionSet, level + 1);
      let depth = inner?.depth ?? 0;
      if (selection.kind === Kind.FIELD) {
        depth = selection.name.value.startsWith('__') ? 1 : depth + 1;
        if (selection.alias) size.aliases++;
        if (selection.alias && selection.alias.value.length > maxAliasLength) throw aliasTooLong();
      }
      size.words += inner?.words ?? 0;
      size.aliases += inner?.aliases ?? 0;
      size.depth = Math.max(size.depth, depth);
      size.nesting = Math.max(size.nesting, (inner?.nesting ?? 0) + 1);
    }
    if (size.nesting > maxNesting) throw nestedTooDeeply();
    return size;
  }

  let words = 0;
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) measureDefinition(definition, 1);
    else if (definition.kind === Kind.OPERATION_DEFINITION) {
      const size = measureDefinition(definition, 1);
      words += size.words;
      enforce({ ...size, words }, limits);
    } else {
      throw new GraphQLError('A request may hold only operations and fragments.', { nodes: definition });
    }
  }
}

function aliasTooLong(): GraphQLError {
  return new GraphQLError(`An alias is longer than ${maxAliasLength} characters. Shorten it.`, {
    extensions: { code: 'LIMIT_EXCEEDED' },
  });
}

function enforce({ words, depth, aliases }: Size, limits: Limits): void {
  if (words > limits.tokens) {
    const problem = `With its fragments written out, the document has more than ${limits.tokens} tokens.`;
    throw limitExceeded('tokens', problem, 'Spread fewer fragments');
  }
  if (depth > limits.depth) {
    const problem = `The operation is ${depth} fields deep, and the limit is ${limits.depth}.`;
    throw limitExceeded('depth', problem, 'Split it');
  }
  if (aliases > limits.aliases) {
    const problem = `The operation has ${aliases} aliases, and the limit is ${limits.aliases}.`;
    throw limitExceeded('aliases', problem, 'Split it');
  }
}

/** Also refuses repeated names: graphql-js would locate every repeat, each by a scan of the text. */
function countWords(definition: ExecutableDefinitionNode): number {
  let words = 0;
  visit(definition, {
    enter(node: ASTNode) {
      if (node.kind === Kind.NAME || (node.kind.endsWith('Value') && node.kind !== Kind.OBJECT)) words++;
      if (node.kind === Kind.OBJECT && node.fields.length === 0) words++;
      if (node.kind === Kind.FIELD || node.kind === Kind.DIRECTIVE) {
        refuseRepeats(
          'argument named "',
          node.arguments?.map(({ name }) => name),
        );
      } else if (node.kind === Kind.OPERATION_DEFINITION) {
        refuseRepeats(
          'variable named "$',
          node.variableDefinitions?.map(({ variable }) => variable.name),
        );
      }
    },
  });
  return words;
}

function refuseRepeats(what: string, names: readonly NameNode[] = []): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.value))
      throw new GraphQLError(`There can be only one ${what}${name.value}".`, { nodes: name });
    seen.add(name.value);
  }
}
