import type { CodegenConfig } from '@graphql-codegen/cli';

const typed = {
  enumsAsTypes: true,
  useTypeImports: true,
  strictScalars: true,
  scalars: {
    Address: 'number | string',
    DateTime: 'string',
    JSON: 'unknown',
    MetricValue: 'number | string',
  },
};

const client = { preset: 'client', presetConfig: { fragmentMasking: false } } as const;

/** Checks the GraphQL documents of the pages and the tests against the committed schema, and types their results. */
const config: CodegenConfig = {
  schema: 'schemas/api/schema.graphql',
  emitLegacyCommonJSImports: false,
  generates: {
    'src/web/generated/': {
      ...client,
      documents: ['src/web/**/*.{ts,tsx}', '!src/web/generated/**'],
      config: { ...typed, skipTypename: true, avoidOptionals: { field: true } },
    },
    'test/generated/': {
      ...client,
      documents: ['test/**/*.ts', '!test/generated/**'],
      config: { ...typed, documentMode: 'string' },
    },
  },
};

export default config;
