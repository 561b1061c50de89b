import {
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
} from 'graphql';
import { PREFIX } from './route.js';
import { NO_CONTENT } from './types.js';

export interface JsonSchema {
  $ref?: string;
  type?: string;
  format?: string;
  description?: string | undefined;
  nullable?: boolean;
  enum?: unknown[];
  oneOf?: JsonSchema[];
  items?: JsonSchema;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  [keyword: string]: unknown;
}

export interface OpenApiOperation {
  tags?: string[];
  parameters?: { name: string; schema: JsonSchema }[];
  responses: Record<string, { description?: string; content?: Record<string, { schema: JsonSchema }> }>;
}

export interface OpenApiDocument {
  paths: Record<string, Record<string, OpenApiOperation>>;
  components: { schemas: Record<string, JsonSchema> };
  [section: string]: unknown;
}

const publicName = (name: string): string => name.replace(new RegExp(`^${PREFIX}`), '');

export function refTo(name: string): JsonSchema {
  return { $ref: `#/components/schemas/${publicName(name)}` };
}

function customScalars(schema: GraphQLSchema): GraphQLNamedType[] {
  return Object.values(schema.getTypeMap()).filter(
    (type) => isScalarType(type) && !isSpecifiedScalarType(type),
  );
}

/** Has SOFA refer to each custom scalar by name. */
export function scalarRefs(schema: GraphQLSchema): Record<string, JsonSchema> {
  return Object.fromEntries(customScalars(schema).map(({ name }) => [name, refTo(name)]));
}

/** Mends SOFA's draft of a value's schema: public names, doubles, and references to input types. */
export function repairValue(draft: JsonSchema, type: GraphQLType): JsonSchema {
  if (isNonNullType(type)) return repairValue(draft, type.ofType);
  if (isListType(type)) {
    const items = repairValue(draft.items ?? {}, type.ofType);
    return { type: 'array', items: isNonNullType(type.ofType) ? items : orNull(items) };
  }
  if (type.name === 'Float') return { type: 'number', format: 'double' };
  return isSpecifiedScalarType(type) ? { type: draft.type ?? 'string' } : refTo(type.name);
}

/** `nullable` counts only beside a `type`, and does not add to an `enum`. */
function orNull(value: JsonSchema): JsonSchema {
  const [first, ...others] = value.oneOf ?? [];
  if (first) return { ...value, oneOf: [orNull(first), ...others] };
  return { ...value, ...(value.enum && { enum: [...value.enum, null] }), nullable: true };
}

export function repairComponents(draft: OpenApiDocument, schema: GraphQLSchema): Record<string, JsonSchema> {
  const hidden = ['Query', 'Mutation', NO_CONTENT.name];
  const drafts: Record<string, JsonSchema> = {
    ...draft.components.schemas,
    ...Object.fromEntries(
      customScalars(schema).map(({ name, extensions }) => [name, extensions['jsonSchema'] as JsonSchema]),
    ),
  };

  function repairField(fieldDraft: JsonSchema, type: GraphQLType): JsonSchema {
    const { description } = fieldDraft;
    const value = repairValue(fieldDraft, type);
    if (isNonNullType(type))
      return value.$ref && description ? { allOf: [value], description } : { ...value, description };
    // OpenAPI 3.0 cannot make a reference nullable, so the type is spelt out in place.
    const inPlace = value.$ref ? repairType(getNamedType(type)) : value;
    return { ...orNull(inPlace), description: description ?? inPlace.description };
  }

  function repairType(type: GraphQLNamedType): JsonSchema {
    const typeDraft = { ...drafts[type.name], title: undefined, description: type.description ?? undefined };
    if (!isObjectType(type) && !isInputObjectType(type)) return typeDraft;
    const fields = Object.values<{ name: string; type: GraphQLType }>(type.getFields());
    return {
      ...typeDraft,
      example: type.extensions.example,
      // A response has every field, null or not, and a body has no other.
      ...(isObjectType(type)
        ? { required: fields.map(({ name }) => name) }
        : { additionalProperties: false }),
      properties: Object.fromEntries(
        fields.map(({ name, type }) => [name, repairField(typeDraft.properties?.[name] ?? {}, type)]),
      ),
    };
  }

  const types = Object.values(schema.getTypeMap()).filter(
    (type) => type.name in drafts && !hidden.includes(type.name),
  );
  const entries = types.map((type) => [publicName(type.name), repairType(type)] as const);
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}
