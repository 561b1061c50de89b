import { type GraphQLField, type GraphQLSchema, OperationTypeNode } from 'graphql';
import type { Scope } from '../../db/generated/enums.js';
import { REST_ONLY } from '../builder.js';
import type { ErrorStatus } from '../errors.js';

export const BASE_PATH = '/api/v5';
export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
export type Method = (typeof METHODS)[number];

/** Keeps REST's types and root fields apart from GraphQL's. Clients never see it. */
export const PREFIX = 'Rest';

export interface RouteOptions {
  /** The service function behind the route, which holds its scope. */
  service: { scope: Scope };
  tag: string;
  summary: string;
  /** What the summary leaves out. */
  details?: string;
  status?: 201 | 202 | 204;
  /** Refusals beyond those that the route's parameters and body imply. */
  refusals?: ErrorStatus[];
  /**
   * The keys that lead to a report in the body, or none if the body is one. The resolver may get it as an
   * `UnreadReport`. The body has a report's size limit for a key that may submit.
   */
  reportAt?: readonly string[];
  /** Header names by the arguments that they fill. */
  headers?: Record<string, string>;
  /** The argument that gathers the query parameters that no other takes. */
  otherParameters?: string;
}

export interface Route extends RouteOptions {
  method: Method;
  /** `:name` is one segment, and `:name(.+)` may hold slashes. */
  path: string;
}

export interface Operation extends Route {
  /** The name without the prefix, as in `listMachines`. */
  id: string;
  root: 'Query' | 'Mutation';
  field: GraphQLField<unknown, unknown>;
}

/**
 * The options that make a root field, named `restSomething`, a REST route. Its arguments are filled from the
 * path, the query string and the headers by name, and the one called `body` from the body.
 */
export function route(
  address: `${Method} /${string}`,
  options: RouteOptions,
): typeof REST_ONLY & { description: string; extensions: { route: Route } } {
  const [method, path] = address.split(' ') as [Method, string];
  return { ...REST_ONLY, description: options.summary, extensions: { route: { ...options, method, path } } };
}

export function operationsOf(schema: GraphQLSchema): Operation[] {
  const fieldsOf = (root: Operation['root'], kind: OperationTypeNode): Operation[] =>
    Object.values(schema.getRootType(kind)?.getFields() ?? {}).map((field) => ({
      ...(field.extensions['route'] as Route),
      id: field.name.slice(PREFIX.length).replace(/^./, (letter) => letter.toLowerCase()),
      root,
      field,
    }));
  return [...fieldsOf('Query', OperationTypeNode.QUERY), ...fieldsOf('Mutation', OperationTypeNode.MUTATION)];
}

export type Place = 'body' | 'header' | 'path' | 'query';

/** Which part of a request fills an argument. */
export function placeOf({ path, headers = {} }: Route, argument: string): Place {
  if (argument === 'body') return 'body';
  if (argument in headers) return 'header';
  return new RegExp(`:${argument}\\b`).test(path) ? 'path' : 'query';
}

/** The address of something under the API, each segment encoded. */
export function pathTo(...segments: string[]): string {
  // URL parsers resolve a segment of one or two dots, so a client must send its name as it is here.
  const encode = (segment: string): string =>
    /^\.\.?$/.test(segment) ? segment.replaceAll('.', '%2E') : encodeURIComponent(segment);
  return [BASE_PATH, ...segments.map(encode)].join('/');
}
