const BASE_PATH = '/api/v5';

export interface Received {
  status: number;
  headers: Headers;
  text: string;
}

/** Runs `make` on the first call only, so that a test file pays for no more than it uses. */
function lazy<Value>(make: () => Promise<Value>) {
  let value: Promise<Value> | undefined;
  return () => (value ??= make());
}

/** The OpenAPI document, as the shared server gives it. */
export const servedDocument = lazy<any>(async () => {
  const response = await fetch(`${process.env.TEST_SERVER_URL}${BASE_PATH}/openapi/openapi.json`);
  return JSON.parse(await response.text());
});

export const servedOperations = lazy(async () =>
  Object.entries<any>((await servedDocument()).paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
      pattern: patternOf(path, operation.parameters),
    })),
  ),
);

function patternOf(path: string, parameters: any[]) {
  const spansSegments = (name: string) =>
    parameters.some((each) => each.name === name && each['x-bare-slashes']);
  const source = path
    .replace(/\/$/, '')
    .replace(/{(\w+)}/g, (_, name) => (spansSegments(name) ? '.+' : '[^/]+'));
  return new RegExp(`^${BASE_PATH}${source}/?$`);
}

/** The operations that a request fits. A name with bare slashes can make that more than one. */
export async function operationsAt(method: string, path: string) {
  return (await servedOperations()).filter((each) => each.method === method && each.pattern.test(path));
}

/** The document leaves responses open, so that clients accept new fields. Here each must be declared. */
function closed(schema: any): any {
  const { properties, items, additionalProperties = properties ? false : undefined } = schema;
  const copy = { ...schema };
  if (properties) copy.properties = closedEach(properties);
  if (items) copy.items = closed(items);
  if (additionalProperties !== undefined)
    copy.additionalProperties =
      typeof additionalProperties === 'object' ? closed(additionalProperties) : additionalProperties;
  for (const list of ['allOf', 'anyOf', 'oneOf']) if (schema[list]) copy[list] = schema[list].map(closed);
  if (schema.$ref) copy.$ref = schema.$ref.split('/').at(-1);
  return copy;
}

const closedEach = (schemas: object) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, closed(schema)]));

const validator = lazy(async () => {
  const { Ajv } = await import('ajv');
  const schemas = closedEach((await servedDocument()).components.schemas);
  // Loading the meta-schema and optimising would take most of the time.
  return new Ajv({
    schemas,
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    inlineRefs: false,
    code: { optimize: false },
  });
});

const compiled = new Map<object, any>();

/** Where a value departs from one of the document's schemas. */
export async function schemaFaults(schema: object, value: unknown): Promise<string[]> {
  const ajv = await validator();
  if (!compiled.has(schema)) compiled.set(schema, ajv.compile(closed(schema)));
  const validate = compiled.get(schema);
  if (validate(value)) return [];
  return validate.errors.map(
    (error: any) => `body${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`,
  );
}

const ERROR_RESPONSE = {
  content: { 'application/json': { schema: { $ref: '#/components/schemas/Error' } } },
};
const NO_OPERATION = { responses: { 404: ERROR_RESPONSE, 405: ERROR_RESPONSE } };

async function responseFaults(operation: any, method: string, { status, headers, text }: Received) {
  const listed = operation.responses[status];
  if (!listed) return ['the status is not listed'];
  const { components } = await servedDocument();
  const { headers: declared = {}, content } = components.responses[listed.$ref?.split('/').at(-1)] ?? listed;

  const faults = [
    ...Object.keys(declared)
      .filter((name) => declared[name].required && !headers.has(name))
      .map((name) => `${name} is missing`),
    ...['ETag', 'Location']
      .filter((name) => headers.has(name) && !declared[name])
      .map((name) => `${name} is not declared`),
  ];
  if (!content || method === 'HEAD') return text === '' ? faults : [...faults, 'it should have no body'];
  const media = content[headers.get('content-type')?.split(';')[0] ?? ''];
  if (!media) return [...faults, 'the content type is not listed'];
  return [...faults, ...(await schemaFaults(media.schema, JSON.parse(text)))];
}

/** Throws if a response of the REST API is not as the OpenAPI document says. */
export async function checkResponse(method: string, target: string, response: Received): Promise<void> {
  const path = target.split('?')[0]!;
  const isExplorer = path.startsWith(`${BASE_PATH}/openapi/`) && response.status < 400;
  if (!`${path}/`.startsWith(`${BASE_PATH}/`) || isExplorer || method === 'OPTIONS') return;

  const operations = await operationsAt(method === 'HEAD' ? 'GET' : method, path);
  const faults: string[] = [];
  for (const operation of operations.length > 0 ? operations : [NO_OPERATION]) {
    const found = await responseFaults(operation, method, response);
    if (found.length === 0) return;
    faults.push(...found);
  }
  throw new Error(
    `The ${response.status} from ${method} ${path.slice(0, 200)} departs from the OpenAPI document: ` +
      `${faults.join('; ')}\n${response.text.slice(0, 500)}`,
  );
}
