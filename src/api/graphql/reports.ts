import {
  type DocumentNode,
  getNullableType,
  type GraphQLSchema,
  isInputObjectType,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import type { ReportPlaces } from '../envelope.js';
import { parseDocument } from './parse.js';

/** The name of every input field that takes a report. Its resolver must accept an `UnreadReport`. */
const FIELD = 'report';

/** A report is a variable of its own, or a field of one. */
export const reportsInVariables = (schema: GraphQLSchema): ReportPlaces => ({
  mayHold: ([top, name, field = FIELD]) => top === 'variables' && name !== undefined && field === FIELD,
  holds([, name, field], envelope) {
    const document = documentOf(envelope);
    // With no document nothing runs, so there is no need to parse more.
    return !document || isOnlyReport(schema, document, name, field !== undefined);
  },
});

function documentOf(envelope: unknown): DocumentNode | undefined {
  try {
    return isJsonObject(envelope) && typeof envelope.query === 'string'
      ? parseDocument(envelope.query)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Whether every use of a variable takes it, or its field, as a report, and none as other JSON. */
function isOnlyReport(
  schema: GraphQLSchema,
  document: DocumentNode,
  name: string | undefined,
  isField: boolean,
): boolean {
  const types = new TypeInfo(schema);
  let isOnly = true;
  visit(
    document,
    visitWithTypeInfo(types, {
      VariableDefinition: () => false,
      Variable(variable, _key, parent) {
        if (variable.name.value !== name) return;
        const isInField = parent !== undefined && 'name' in parent && parent.name?.value === FIELD;
        const owner = isField ? types.getInputType() : isInField ? types.getParentInputType() : undefined;
        isOnly &&= isInputObjectType(getNullableType(owner));
      },
    }),
  );
  return isOnly;
}
