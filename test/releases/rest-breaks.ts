// Finds what a program written against one OpenAPI document would miss in another.

interface Terms {
  /** What a program may rely on. */
  offers: Set<string>;
  /** What it has to send or to handle, each with the place that needs it. */
  demands: Map<string, string>;
}

export function restBreaks(released: any, today: any): string[] {
  const [before, now] = [termsOf(released), termsOf(today)];
  return [
    ...[...before.offers].filter((offer) => !now.offers.has(offer)).map((offer) => `gone: ${offer}`),
    ...[...now.demands]
      .filter(([demand, place]) => !before.demands.has(demand) && before.offers.has(place))
      .map(([demand]) => `now required: ${demand}`),
  ];
}

function termsOf(document: any): Terms {
  const { offers, demands }: Terms = { offers: new Set(), demands: new Map() };
  const resolved = (item: any) =>
    item.$ref
      ?.split('/')
      .slice(1)
      .reduce((parent: any, key: string) => parent[key], document) ?? item;

  /** `within` holds the schemas around this one, as a schema may contain itself. */
  function addSchema(place: string, given: any, isSent: boolean, within: any[] = []) {
    const schema = resolved(given);
    offers.add(place);
    if (within.includes(schema)) return;
    const addInner = (at: string, inner: any) => addSchema(at, inner, isSent, [...within, schema]);

    if (schema.type) offers.add(`${place} as ${schema.type}`);
    if (isSent && schema.nullable) offers.add(`${place} may be null`);
    if (!isSent && schema.nullable) demands.set(`handling null in ${place}`, place);
    for (const value of schema.enum ?? []) offers.add(`${place} = ${value}`);
    for (const name of schema.required ?? []) {
      if (isSent) demands.set(`${place}.${name}`, place);
      else offers.add(`${place}.${name} is always there`);
    }
    for (const [name, inner] of Object.entries(schema.properties ?? {})) addInner(`${place}.${name}`, inner);
    if (schema.items) addInner(`${place}[]`, schema.items);
    if (schema.additionalProperties instanceof Object) addInner(`${place}.*`, schema.additionalProperties);
    for (const inner of [schema.allOf, schema.oneOf, schema.anyOf].flatMap((list) => list ?? []))
      addInner(place, inner);
  }

  function addContent(place: string, { content = {} }: any, isSent: boolean) {
    offers.add(place);
    for (const [type, { schema = {} }] of Object.entries<any>(content))
      addSchema(`${place} (${type})`, schema, isSent);
  }

  function addOperation(route: string, operation: any) {
    offers
      .add(route)
      .add(`${route} is named ${operation.operationId}`)
      .add(`${route} needs scope ${operation['x-scope']}`);
    for (const { in: where, name, required, schema } of (operation.parameters ?? []).map(resolved)) {
      addSchema(`${route} ${where} ${name}`, schema, true);
      if (required) demands.set(`${route} ${where} ${name}`, route);
    }
    if (operation.requestBody) addContent(`${route} body`, operation.requestBody, true);
    if (operation.requestBody?.required) demands.set(`${route} body`, route);
    for (const [status, given] of Object.entries(operation.responses)) {
      const response = resolved(given);
      addContent(`${route} ${status}`, response, false);
      for (const name of Object.keys(response.headers ?? {})) offers.add(`${route} ${status} header ${name}`);
    }
  }

  // Generated clients name their types after these.
  for (const name of Object.keys(document.components.schemas)) offers.add(`schema ${name}`);
  for (const [path, methods] of Object.entries<object>(document.paths)) {
    for (const [method, operation] of Object.entries(methods))
      addOperation(`${method.toUpperCase()} ${path}`, operation);
  }
  return { offers, demands };
}
