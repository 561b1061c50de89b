import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import SwaggerParser from '@apidevtools/swagger-parser';
import { describe, expect, test } from '@jest/globals';
import { answer, clientOf, rest } from '../support/client.js';
import { checkResponse, schemaFaults, servedDocument } from '../support/openapi.js';
import { rawHttp } from '../support/raw-http.js';
import { unique } from '../support/suite.js';

const document = await servedDocument();

describe('the document', () => {
  // The validator rewrites what it is given.
  const copy = () => JSON.parse(JSON.stringify(document));
  const validate = (api: any) => SwaggerParser.validate(api, { resolve: { external: false } });

  test('passes a public validator, which refuses a broken one', async () => {
    await validate(copy());
    const broken = copy();
    delete broken.paths['/'].get.responses[200].description;
    await expect(validate(broken)).rejects.toThrow('description');
  });

  test('has examples that fit their schemas', async () => {
    const withExamples = (value: any): any[] =>
      typeof value === 'object' && value !== null
        ? [...('example' in value ? [value] : []), ...Object.values(value).flatMap(withExamples)]
        : [];
    const schemas = withExamples(document);
    const { Report, SuiteDefinition } = document.components.schemas;
    expect(schemas).toEqual(expect.arrayContaining([Report, SuiteDefinition]));
    for (const schema of schemas) {
      const { example } = schema;
      expect({ example, faults: await schemaFaults(schema, example) }).toEqual({ example, faults: [] });
    }
  });

  test('has a suite definition for an example that the server takes', async () => {
    const { example } = document.components.schemas.SuiteDefinition;
    await answer(201, rest('POST', '/test-suites', { ...example, name: unique('s') }));
  });
});

describe('the check on every response', () => {
  const machine = { name: 'm', info: {} };
  const error = { error: { code: 'not_found', message: 'No such thing' } };
  const etag = { etag: 'W/"1"' };

  const check = (call: string, status: number, body: unknown, headers: object) => {
    const [method, path] = call.split(' ');
    return checkResponse(method!, `/api/v5${path}`, {
      status,
      headers: new Headers({ 'content-type': 'application/json', ...headers }),
      text: JSON.stringify(body),
    });
  };

  test('passes what the document describes', async () => {
    await check('GET /s/machines/m', 200, machine, etag);
    await check('GET /s/tests/a/b/', 200, { name: 'a/b' }, etag);
    await check('GET /s/nowhere', 404, error, {});
  });

  test.each<[string, string, number, unknown, object]>([
    ['status is not listed', 'GET /s/machines/m', 409, error, {}],
    ["required property 'info'", 'GET /s/machines/m', 200, { name: 'm' }, etag],
    ['body/name must be string', 'GET /s/machines/m', 200, { ...machine, name: null }, etag],
    ['"additionalProperty":"id"', 'GET /s/machines/m', 200, { ...machine, id: 1 }, etag],
    ['"additionalProperty":"stack"', 'GET /s/machines/m', 404, { error: { ...error.error, stack: '' } }, {}],
    ['content type', 'GET /s/machines/m', 200, machine, { ...etag, 'content-type': 'text/html' }],
    ['ETag is missing', 'GET /s/machines/m', 200, machine, {}],
    ['Location is missing', 'POST /s/machines', 201, machine, {}],
    ['Location is not declared', 'GET /s/machines/m', 200, machine, { ...etag, location: '/' }],
    ['no body', 'DELETE /s/machines/m', 204, {}, {}],
    ['status is not listed', 'GET /s/nowhere', 200, machine, {}],
    ["required property 'error'", 'PUT /s/machines', 405, { message: 'No' }, {}],
  ])('fails with %s, for %s', async (fault, ...response) => {
    await expect(check(...response)).rejects.toThrow(fault);
  });

  test('is made by both of the HTTP helpers', async () => {
    const server = createServer((_request, response) =>
      response.writeHead(418, { connection: 'close' }).end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const client = clientOf(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, 'token');
    try {
      await expect(client.rest('GET', '/test-suites')).rejects.toThrow('status is not listed');
      await expect(rawHttp('GET', '/api/v5/test-suites', { client })).rejects.toThrow('status is not listed');
    } finally {
      server.close();
    }
  });
});
