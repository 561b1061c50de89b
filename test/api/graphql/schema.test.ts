import { beforeAll, expect, test } from '@jest/globals';
import {
  buildClientSchema,
  getIntrospectionQuery,
  type GraphQLNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
} from 'graphql';
import { query } from '../../support/client.js';

// All that GraphiQL can ask for.
const INTROSPECTION = getIntrospectionQuery({
  specifiedByUrl: true,
  directiveIsRepeatable: true,
  schemaDescription: true,
  inputValueDeprecation: true,
  oneOf: true,
});

let types: GraphQLNamedType[];

beforeAll(async () => {
  const schema = buildClientSchema(await query(INTROSPECTION, {}, { token: null }));
  types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith('__'));
});

interface Part {
  name: string;
  description?: string | null;
  args?: readonly Part[];
}

function partsOf(type: GraphQLNamedType): readonly Part[] {
  if (isEnumType(type)) return type.getValues();
  return isObjectType(type) || isInterfaceType(type) || isInputObjectType(type)
    ? Object.values(type.getFields())
    : [];
}

const namesOf = (parts: readonly Part[] = []) => parts.map(({ name }) => name);

test('introspection fits the limits, whatever the token', async () => {
  expect(namesOf(types)).toEqual(expect.arrayContaining(['Query', 'Mutation', 'Suite', 'Point']));
  await query(INTROSPECTION, {}, { token: 'TOKEN' });
});

test('every type, field, argument and enum value is described', () => {
  const undescribed = (path: string, { description, args = [] }: Part, parts = args): string[] => [
    ...(description?.trim() ? [] : [path]),
    ...parts.flatMap((part) => undescribed(`${path}.${part.name}`, part)),
  ];
  expect(types.flatMap((type) => undescribed(type.name, type, partsOf(type)))).toEqual([]);
});

test('enum values are in capitals', () => {
  const values = namesOf(types.filter(isEnumType).flatMap(partsOf));
  expect(values.filter((name) => !/^[A-Z_]+$/.test(name))).toEqual([]);
});

test('every mutation takes one input', () => {
  const mutations = partsOf(types.find(({ name }) => name === 'Mutation')!);
  expect(new Set(mutations.map(({ args }) => namesOf(args).join()))).toEqual(new Set(['input']));
});

test('every connection has the same fields and paging arguments', () => {
  for (const type of types.filter(({ name }) => name.endsWith('Connection'))) {
    expect(namesOf(partsOf(type))).toEqual(['edges', 'nodes', 'pageInfo', 'totalCount']);
  }
  for (const field of types.filter(isObjectType).flatMap((type) => Object.values(type.getFields()))) {
    if (!String(field.type).endsWith('Connection!')) continue;
    expect(namesOf(field.args)).toEqual(expect.arrayContaining(['first', 'after', 'last', 'before']));
  }
});
