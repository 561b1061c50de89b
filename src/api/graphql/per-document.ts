import type { DocumentNode } from 'graphql';

/** Works something out once for each document. Yoga keeps the documents that it has parsed, as clients repeat them. */
export function perDocument<Result>(
  work: (document: DocumentNode) => Result,
): (document: DocumentNode) => Result {
  const results = new WeakMap<DocumentNode, Result>();
  return (document) => {
    if (!results.has(document)) results.set(document, work(document));
    return results.get(document) as Result;
  };
}
