import type { z } from 'zod';
import { FormatError, quote } from '../format-error.js';
import { checkJson, isJsonObject } from '../syntax/json/read.js';
import { describeValue, pathText, type Path } from '../messages.js';
import { writtenSuite, type WrittenSuite } from './schema.js';

/** Says where a part of a definition is, to begin a message. */
export type Locate = (path: Path) => string;

export const locateByPath: Locate = (path) => pathText(path) || 'The suite definition';

const MAX_VALUES = 50_000;
const MAX_FAULTS_SHOWN = 20;

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  number: 'a number',
  object: 'an object',
  string: 'a string',
};

type Issue = z.core.$ZodIssue;

/** Checks each field of a definition on its own. */
export function readShape(document: unknown, locate: Locate): WrittenSuite {
  checkSize(document);
  checkJson(document);
  const unquotedVersion = isJsonObject(document) && document.format_version === 2;
  const result = writtenSuite.safeParse(unquotedVersion ? { ...document, format_version: '2' } : document, {
    reportInput: true,
  });
  if (result.success) return result.data;
  const { issues } = result.error;
  const shapeIssues = issues.filter(isShapeIssue);
  if (shapeIssues.length > 0) throw new FormatError(describeAll(shapeIssues, locate), 'shape');
  throw new FormatError(describeAll(issues, locate));
}

/** Validation keeps a record for every fault, so it must not be given millions of them. */
function checkSize(document: unknown): void {
  const values = [document];
  for (const value of values) {
    if (typeof value !== 'object' || value === null) continue;
    for (const item of Object.values(value)) {
      if (values.push(item) > MAX_VALUES) {
        throw new FormatError('The suite definition is past the limit of 50,000 values');
      }
    }
  }
}

function isShapeIssue(issue: Issue): boolean {
  if (issue.code === 'invalid_value') return typeof issue.input !== 'string' || issue.input === '';
  if (issue.code === 'too_small') return issue.input === '';
  return issue.code === 'invalid_type' || issue.code === 'unrecognized_keys';
}

function describeAll(issues: Issue[], locate: Locate): string {
  const shown = issues.filter(
    (issue, index) => index < MAX_FAULTS_SHOWN || issue.code === 'unrecognized_keys',
  );
  const sentences = shown.map((issue) => describeIssue(issue, locate));
  // The valid fields are listed once for each kind of object, however many of them have the same slip.
  const places = shown.flatMap(({ code, path }) => (code === 'unrecognized_keys' ? [path] : []));
  sentences.push(...new Set(places.map(describeValidFields)));
  if (shown.length < issues.length)
    sentences.push(`Further faults not shown: ${issues.length - shown.length}`);
  return sentences.join('. ');
}

function describeIssue(issue: Issue, locate: Locate): string {
  const where = locate(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const fields = `field${issue.keys.length > 1 ? 's' : ''} ${issue.keys.map(quote).join(', ')}`;
    return `${where} has the unknown ${fields}`;
  }
  return `${where} is ${describeValue(issue.input)}; expected ${expectation(issue)}`;
}

function expectation(issue: Issue): string {
  if (issue.code === 'invalid_type') return TYPE_NAMES[issue.expected] ?? issue.expected;
  if (issue.code === 'invalid_value') return issue.values.map((value) => quote(String(value))).join(' or ');
  return issue.input === '' ? 'a name' : issue.message;
}

function describeValidFields([list]: Path): string {
  const { shape } = writtenSuite;
  const isList = list === 'metrics' || list === 'run_fields' || list === 'machine_fields';
  const fields = Object.keys(isList ? shape[list].unwrap().unwrap().element.shape : shape);
  return `In ${isList ? list : 'a suite definition'}, expected only ${fields.join(', ')}`;
}
