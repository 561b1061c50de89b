import type { CodegenConfig } from '@graphql-codegen/cli';

/** Checks the GraphQL documents that the tests send against the committed schema, and types their results. */
const config: CodegenConfig = {
  schema: 'schemas/api/schema.graphql',
  documents: ['test/**/*.ts', '!test/generated/**'],
  emitLegacyCommonJSImports: false,
  generates: {
    'test/generated/': {
      preset: 'client',
      presetConfig: { fragmentMasking: false },
      config: {
        documentMode: 'string',
        enumsAsTypes: true,
        useTypeImports: true,
        strictScalars: true,
        scalars: {
          Address: 'number | string',
          DateTime: 'string',
          JSON: 'unknown',
          MetricValue: 'number | string',
        },
      },
    },
  },
};

export default config;
