import { type DocumentNode, Lexer, parse, Source, TokenKind, visit } from 'graphql';
import { invalid } from '../errors.js';

const MAX_LENGTH = 200_000;
const MAX_TOKENS = 10_000;
const MAX_NESTING = 100;
const MAX_REPEATS = 100;
const MAX_PAIRS = 100_000;

/** Parses a document, within limits that keep parsing and validation short. Both come before any key is checked. */
export function parseDocument(given: string | Source): DocumentNode {
  const source = typeof given === 'string' ? new Source(given) : given;
  if (source.body.length > MAX_LENGTH) {
    throw invalid(
      `The document is past the size limit of ${MAX_LENGTH} characters; pass long values as variables`,
    );
  }
  checkTokens(source);
  const document = parse(source);
  checkRepeats(document);
  checkPairs(document);
  return document;
}

/** The parser and the validator recurse, and would run out of stack. */
function checkTokens(source: Source): void {
  const lexer = new Lexer(source);
  let nesting = 0;
  for (let count = 1; lexer.advance().kind !== TokenKind.EOF; count++) {
    const { kind } = lexer.token;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) nesting++;
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) nesting--;
    if (nesting > MAX_NESTING)
      throw invalid(`The document is past the depth limit of ${MAX_NESTING} brackets`);
    if (count > MAX_TOKENS) throw invalid(`The document is past the size limit of ${MAX_TOKENS} tokens`);
  }
}

/** The validator compares the arguments of every two fields that share a name. */
function checkRepeats(document: DocumentNode): void {
  const counts = new Map<string, number>();
  visit(document, {
    Field(field) {
      if (!field.arguments?.length) return;
      const name = (field.alias ?? field.name).value;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      if (count > MAX_REPEATS) {
        throw invalid(
          `The document is too complex: it gives '${name}' arguments over ${MAX_REPEATS} times; use a fragment`,
        );
      }
    },
  });
}

/** It also compares every two fields that may be merged: those at one path, from an operation's or a fragment's top. */
function checkPairs(document: DocumentNode): void {
  const counts = new Map<string, number>();
  const path: string[] = [];
  let pairs = 0;
  visit(document, {
    Field: {
      enter({ alias, name }) {
        const key = [...path, (alias ?? name).value].join('.');
        const earlier = counts.get(key) ?? 0;
        counts.set(key, earlier + 1);
        path.push((alias ?? name).value);
        if ((pairs += earlier) > MAX_PAIRS)
          throw invalid(
            `The document repeats fields past the limit of ${MAX_PAIRS} pairs; ask for each once`,
          );
      },
      leave() {
        path.pop();
      },
    },
  });
}
