import type { DocumentNode, ExecutionArgs, GraphQLSchema } from 'graphql';
import { useSofa } from 'sofa-api';
import { type OpenApiDocument, scalarRefs } from './openapi-schemas.js';
import { BASE_PATH, METHODS, type Operation, operationsOf } from './route.js';

const REMEMBERED_MATCHES = 100;

/** Those that are a whole segment. */
const UUIDS = /(?<=^|\/)[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}(?=$|\/)/g;

const standIn = (index: number): string => `00000000-0000-0000-0000-${String(index).padStart(12, '0')}`;

export interface Match {
  operation: Operation;
  /** The GraphQL operation that SOFA built for the route. */
  document: DocumentNode;
  /** Still percent-encoded. */
  pathValues: Record<string, string>;
}

export interface Router {
  match: (method: string, path: string) => Promise<Match | undefined>;
  /** SOFA's own OpenAPI document, which needs repair. */
  draft: OpenApiDocument;
}

/**
 * SOFA routes each request, builds its GraphQL operation and drafts the OpenAPI document. It is shown only the
 * method and the path, because its own binding of input drops nulls, empty strings and unknown names unsaid.
 */
export function createRouter(schema: GraphQLSchema): Router {
  const operations = operationsOf(schema);
  const byName = new Map(operations.map((each) => [`${each.field.name}_${each.root.toLowerCase()}`, each]));

  const sofa = useSofa({
    schema,
    basePath: BASE_PATH,
    routes: Object.fromEntries(
      operations.map(({ root, field, method, path, status = 200, tag }) => [
        `${root}.${field.name}`,
        { method, path, responseStatus: status, tags: [tag] },
      ]),
    ),
    // Otherwise a nested type that has an `id` is cut down to it.
    ignore: Object.keys(schema.getTypeMap()),
    customScalars: scalarRefs(schema),
    swaggerUI: { endpoint: false },
    execute({ document, operationName, variableValues, contextValue }: ExecutionArgs) {
      const operation = byName.get(operationName ?? '');
      const { matches } = contextValue as { matches: Match[] };
      if (operation) matches.push({ operation, document, pathValues: variableValues as Match['pathValues'] });
      return { data: {} };
    },
  });

  async function find(method: string, path: string): Promise<Match | undefined> {
    // A Request cannot even be made with some methods, such as TRACE.
    if (!METHODS.some((each) => each === method)) return undefined;
    const matches: Match[] = [];
    await sofa.handleRequest(new Request(`http://lntq${shield(path)}`, { method }), { matches });
    return matches[0];
  }

  // SOFA tries its routes one by one, which takes as long as a small query does.
  const recent = new Map<string, Match>();
  return {
    draft: sofa.openAPIDocument as unknown as OpenApiDocument,
    async match(method, path) {
      // No route tells one UUID from another, so paths that differ only in those share a match.
      const uuids: string[] = [];
      const pattern = path.replace(UUIDS, (uuid) => standIn(uuids.push(uuid) - 1));
      const key = `${method} ${pattern}`;
      const match = recent.get(key) ?? (await find(method, pattern));
      if (!match) return undefined;
      if (recent.size >= REMEMBERED_MATCHES) recent.clear();
      recent.set(key, match);

      const pathValues = { ...match.pathValues };
      for (const [name, value] of Object.entries(pathValues))
        pathValues[name] = value.replace(UUIDS, (found) => uuids[Number(found.slice(-12))] ?? found);
      return { ...match, pathValues };
    },
  };
}

/**
 * Encodes a path once more, which SOFA undoes in path values. So no URL parser resolves a name such as `..`, and
 * nothing reaches SOFA's `/webhook` routes, which post to any address, though a suite may have that name.
 */
function shield(path: string): string {
  return path
    .split('/')
    .map((segment) =>
      encodeURIComponent(segment)
        .replaceAll('.', '%252E')
        .replace(/^webhook$/, '%77ebhook'),
    )
    .join('/');
}
