import type {
  ArgumentRef,
  EnumRef,
  InputFieldMap,
  InputObjectRef,
  InputShapeFromFields,
  ObjectFieldsShape,
  ObjectRef,
  ScalarRef,
} from '@pothos/core';
import {
  type ArgBuilder,
  type Args,
  builder,
  type OptionalArgs,
  REST_ONLY,
  type SchemaTypes,
} from '../builder.js';
import { PREFIX } from './route.js';

export function restObject<Shape>(
  name: string,
  description: string,
  fields: ObjectFieldsShape<SchemaTypes, Shape>,
): ObjectRef<SchemaTypes, Shape> {
  const type = builder.objectRef<Shape>(PREFIX + name);
  builder.objectType(type, { ...REST_ONLY, description, fields });
  return type;
}

/** A body whose fields the facade checks, answering 422 to an unknown or mistyped one. */
export function restInput<Fields extends InputFieldMap>(
  name: string,
  description: string,
  fields: (t: PothosSchemaTypes.InputFieldBuilder<SchemaTypes, 'InputObject'>) => Fields,
  example?: object,
): InputObjectRef<SchemaTypes, InputShapeFromFields<Fields>> {
  return builder.inputType(PREFIX + name, { ...REST_ONLY, description, fields, extensions: { example } });
}

export function restEnum<Value extends string>(
  name: string,
  meanings: Record<Value, string>,
): EnumRef<SchemaTypes, Value> {
  // OpenAPI has no place for what each value means but the type's description.
  const description = Object.entries<string>(meanings)
    .map(([value, meaning]) => `- \`${value}\`: ${meaning}`)
    .join('\n');
  const values = Object.keys(meanings);
  return builder.enumType(PREFIX + name, { ...REST_ONLY, description, values }) as EnumRef<
    SchemaTypes,
    Value
  >;
}

/** JSON that passes through as it is. `jsonSchema` describes it; a service checks it. */
export function restJson<Shape = unknown>(
  name: string,
  description: string,
  jsonSchema: object,
): ScalarRef<SchemaTypes, Shape, Shape> {
  // Pothos wants each scalar declared in the builder's types, which would make the builder know every module.
  return builder.scalarType((PREFIX + name) as 'JSON', {
    ...REST_ONLY,
    description,
    extensions: { jsonSchema },
    serialize: (value) => value,
  }) as unknown as ScalarRef<SchemaTypes, Shape, Shape>;
}

export const TextMap = restJson('TextMap', 'Strings by name.', {
  type: 'object',
  additionalProperties: { type: 'string' },
});

/** The type of a route that answers 204, whatever its service returns. */
export const NO_CONTENT = restJson('NoContent', 'Nothing.', {});

export function pathArg(arg: ArgBuilder, description: string): ArgumentRef<SchemaTypes, string> {
  return arg.string({ required: true, description });
}

export function suiteArg(arg: ArgBuilder): Args<'suite', string> {
  return { suite: pathArg(arg, "The suite's name.") };
}

export function nameFilterArgs(arg: ArgBuilder): OptionalArgs<'name_contains' | 'name_prefix'> {
  return {
    name_contains: arg.string({ description: 'Only names that contain this text.' }),
    name_prefix: arg.string({ description: 'Only names that start with this text.' }),
  };
}
