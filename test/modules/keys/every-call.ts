// Makes a well-formed call of everything that the two APIs describe, so that no list of them is kept by hand.
import {
  buildClientSchema,
  getIntrospectionQuery,
  getNamedType,
  getNullableType,
  type GraphQLInputType,
  type GraphQLObjectType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
  isRequiredArgument,
  OperationTypeNode,
} from 'graphql';
import { type Client, query } from '../../support/client.js';
import { servedDocument, servedOperations } from '../../support/openapi.js';

/** What to send, by the name of a parameter or field in snake case, or of a schema. The rest is made up. */
export type Values = Record<string, unknown>;

export interface Call {
  name: string;
  isWrite: boolean;
  /** All that is sent, to search in. */
  text: string;
  /** Gives the outcome, which is `ok` or the error's code, and the whole answer. */
  send: (client: Client, token: string | null) => Promise<{ outcome: string; text: string }>;
}

const schema = buildClientSchema(await query(getIntrospectionQuery()));
const { schemas } = (await servedDocument()).components;
const operations = await servedOperations();

const snake = (name: string) =>
  name
    .replace(/\B[A-Z]/g, '_$&')
    .replaceAll('-', '_')
    .toLowerCase();

function restValue(name: string, { $ref, ...rest }: any, values: Values): unknown {
  const title = $ref?.split('/').at(-1);
  if (title) return restValue(name === 'body' ? snake(title) : name, schemas[title], values);
  if (name in values) return values[name];
  const { type, required = [], properties, items, example } = rest;
  if (type === 'array') return [restValue(name.replace(/s$/, ''), items, values)];
  if (type !== 'object') return rest.enum?.[0] ?? { string: 'x', boolean: true }[type as string] ?? 1;
  const fields = required.map((field: string) => [field, restValue(field, properties[field], values)]);
  return { ...example, ...Object.fromEntries(fields) };
}

function restCall({ method, path, parameters, requestBody, 'x-scope': scope }: any, values: Values): Call {
  const search = parameters
    .filter((each: any) => each.in === 'query' && (each.required || each.name === 'after_time'))
    .map(({ name, schema }: any) => `${name}=${restValue(name, schema, values)}`);
  // A path's parameter goes by the list that it is in, as `{uuid}` may be that of anything.
  const address = path.replace(
    /([\w-]*)\/{(\w+)}/g,
    (_: string, list: string, name: string) => `${list}/${values[snake(list)] ?? values[name] ?? 'x'}`,
  );
  const body = requestBody && restValue('body', requestBody.content['application/json'].schema, values);
  return {
    name: `${method} ${path}`,
    isWrite: scope !== 'read',
    text: JSON.stringify([address, body]),
    async send(client, token) {
      const { json, text } = await client.rest(method, `${address}?${search.join('&')}`, body, { token });
      return { outcome: json?.error?.code ?? 'ok', text };
    },
  };
}

function graphqlValue(name: string, wrapped: GraphQLInputType, values: Values): unknown {
  const type = getNullableType(wrapped);
  if (snake(name) in values) return values[snake(name)];
  if (isListType(type)) return [graphqlValue(name.replace(/s$/, ''), type.ofType, values)];
  if (isEnumType(type)) return type.getValues()[0]!.name;
  if (!isInputObjectType(type)) return { Int: 1, Float: 1, Boolean: true, JSON: {} }[type.name] ?? 'x';
  const required = Object.values(type.getFields()).filter((field) => isNonNullType(field.type));
  return Object.fromEntries(
    required.map((field) => [field.name, graphqlValue(field.name, field.type, values)]),
  );
}

function graphqlCalls(root: OperationTypeNode, values: Values): Call[] {
  return Object.values(schema.getRootType(root)!.getFields()).map((field) => {
    const args = field.args.filter(isRequiredArgument);
    const list = (write: (arg: (typeof args)[number]) => string) =>
      args.length > 0 ? `(${args.map(write).join()})` : '';
    const document = `${root} ${list(({ name, type }) => `$${name}: ${type}`)} {
      ${field.name}${list(({ name }) => `${name}: $${name}`)} { __typename } }`;
    const variables = Object.fromEntries(
      args.map(({ name, type }) => [name, graphqlValue(name === 'name' ? field.name : name, type, values)]),
    );
    return {
      name: `${root} ${field.name}`,
      isWrite: root === OperationTypeNode.MUTATION,
      text: JSON.stringify(variables),
      async send(client, token) {
        // A subscription that gets as far as its stream is then refused, and so does not stay open.
        const headers = { accept: 'application/json' };
        const result = await client.graphqlResult(document, variables, { token, headers });
        return {
          outcome: result.errors?.[0]?.extensions.code.toLowerCase() ?? 'ok',
          text: JSON.stringify(result),
        };
      },
    };
  });
}

/** A call of each REST operation and each root field of GraphQL, always in the same sequence. */
export const everyCall = (values: Values): Call[] => [
  ...operations.map((operation) => restCall(operation, values)),
  ...Object.values(OperationTypeNode).flatMap((root) => graphqlCalls(root, values)),
];

export const NODE_TYPES = schema.getPossibleTypes(schema.getType('Node') as never).map(({ name }) => name);

/** The id of one node of each of `NODE_TYPES` in a suite, found by the shortest way from the suite to that type. */
export function nodeIdsIn(suite: string): Promise<string[]> {
  const ways = new Map<GraphQLObjectType, string[]>([[schema.getType('Suite') as GraphQLObjectType, []]]);
  for (const [type, way] of ways) {
    for (const field of Object.values(type.getFields())) {
      const next = getNamedType(field.type);
      if (isObjectType(next) && !ways.has(next) && !field.args.some(isRequiredArgument))
        ways.set(next, [...way, field.name]);
    }
  }
  return Promise.all(
    NODE_TYPES.map(async (name) => {
      const way = ways.get(schema.getType(name) as GraphQLObjectType) ?? [];
      const fields = way.reduceRight((inner, field) => `${field} { ${inner} }`, `... on ${name} { id }`);
      const id = /"id":"([^"]+)"/.exec(
        JSON.stringify(await query(`{ suite(name: "${suite}") { ${fields} } }`)),
      );
      if (!id) throw new Error(`The test's suite needs a ${name}`);
      return id[1]!;
    }),
  );
}
