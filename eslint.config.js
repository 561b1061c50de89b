import { readdirSync } from 'node:fs';
import { URL } from 'node:url';
import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A layer may import only those after it.
const LAYERS = ['scripts', 'cli', 'server', 'modules', 'api', 'db', 'formats', 'stats'];

const zones = LAYERS.slice(1).map((layer, index) => ({
  target: `src/${layer}`,
  from: LAYERS.slice(0, index + 1).map((above) => `src/${above}`),
  message: `Imports point down: ${LAYERS.join(' > ')}.`,
}));

// A module may import only those before it.
const MODULES = [
  ...['keys', 'suites', 'machines', 'tests', 'orders'],
  ...['runs', 'profiles', 'intake', 'series'],
  ...['triage', 'detection', 'comparison', 'search'],
  ...['upkeep', 'lnt', 'events', 'digest', 'demo'],
];

for (const name of readdirSync(new URL('src/modules', import.meta.url))) {
  if (!MODULES.includes(name)) throw new Error(`Give src/modules/${name} its place in MODULES`);
  zones.push({
    target: `src/modules/${name}`,
    from: 'src/modules',
    except: MODULES.slice(0, MODULES.indexOf(name) + 1),
    message: `A module imports only earlier ones: ${MODULES.join(' < ')}.`,
  });
}

// The pages reach the server only through its API, and share only pure code with it.
const PURE = ['formats', 'stats'];
zones.push(
  { target: 'src/web', from: 'src', except: ['web', ...PURE], message: 'The pages use the GraphQL API.' },
  { target: LAYERS.map((layer) => `src/${layer}`), from: 'src/web', message: 'Only a browser runs src/web.' },
);

export default defineConfig(
  globalIgnores(['dist/', '**/generated/', '.lntq/']),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['src/**/*.{ts,tsx,js}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx', '.js'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } })],
    },
    rules: {
      // The compiler checks names, in the JavaScript too.
      'no-undef': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/cli/**'],
    ignores: ['src/cli/terminal/output.ts'],
    // That file keeps tokens and control characters out of what is printed.
    rules: { 'no-console': 'error' },
  },
  {
    files: ['src/web/**'],
    // Event handlers are mostly one call.
    rules: { '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }] },
  },
  {
    files: ['test/**'],
    rules: {
      // A test that is wrong about a value's shape fails anyway.
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
