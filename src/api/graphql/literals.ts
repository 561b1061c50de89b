import {
  BREAK,
  type DocumentNode,
  getNullableType,
  type GraphQLScalarType,
  type GraphQLSchema,
  isScalarType,
  TypeInfo,
  type ValueNode,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { invalid } from '../errors.js';
import { perDocument } from './per-document.js';

const MAX_REPEATED_CHARACTERS = 1_000_000;

interface Literal {
  node: ValueNode;
  type: GraphQLScalarType;
}

/** A JSON literal may hold variables, so its size and depth are not known when the document is validated. */
export function checkLiterals(
  schema: GraphQLSchema,
  document: DocumentNode,
  variables: Record<string, unknown>,
): void {
  if (Object.keys(variables).length === 0 || !hasLiterals(document)) return;
  const literals = literalsOf(schema, document);
  checkRepeats(literals, variables);
  // graphql-js would refuse one that is too deep, but without the reason.
  for (const { node, type } of literals) type.parseLiteral(node, variables);
}

const hasLiterals = perDocument((document): boolean => {
  let found = false;
  const enter = (): unknown => ((found = true), BREAK);
  visit(document, { ObjectValue: enter, ListValue: enter });
  return found;
});

function literalsOf(schema: GraphQLSchema, document: DocumentNode): Literal[] {
  const literals: Literal[] = [];
  const types = new TypeInfo(schema);
  function enter(node: ValueNode): false | undefined {
    // Inside a list, TypeInfo has already stepped down to the type of its items.
    const type = getNullableType('values' in node ? types.getParentInputType() : types.getInputType());
    if (!isScalarType(type)) return undefined;
    literals.push({ node, type });
    return false;
  }
  visit(document, visitWithTypeInfo(types, { ObjectValue: enter, ListValue: enter }));
  return literals;
}

/** Each use of a variable in a literal is a copy, by which a small request could fill the memory. */
function checkRepeats(literals: Literal[], variables: Record<string, unknown>): void {
  const used = new Set<string>();
  let repeated = 0;
  for (const { node } of literals) {
    visit(node, {
      Variable({ name: { value: name } }) {
        if (used.has(name)) repeated += JSON.stringify(variables[name] ?? null).length;
        used.add(name);
        if (repeated <= MAX_REPEATED_CHARACTERS) return;
        throw invalid(
          `JSON literals repeat their variables past the limit of ${MAX_REPEATED_CHARACTERS} characters; ` +
            'pass each whole value as a variable',
        );
      },
    });
  }
}
