import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.js';

const CORE_PACKAGES = ['rxjs', 'immer', 'fastpriorityqueue'];
const OUTER_LAYERS = ['check', 'operators', 'io', 'adapters', 'view', 'cli'];

/** Imports point one way, and the core stays runnable in a browser. */
function layer(files, forbiddenLayers, allowedPackages) {
  const patterns = [
    { regex: `^\\.\\./(\\.\\./)*(src/)?(${forbiddenLayers.join('|')})/`, message: 'Imports point one way.' },
  ];
  if (allowedPackages) {
    patterns.push({
      regex: `^(?!\\.|(${allowedPackages.join('|')})$)`,
      message: `This layer imports only ${allowedPackages.join(', ')}.`,
    });
  }
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'coverage', 'src/wasm/built'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', 'max-lines': ['error', { max: 400, skipBlankLines: true, skipComments: true }] },
  },
  {
    files: ['src/**/*.ts', 'operators/**/*.ts'],
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      curly: ['error', 'multi-line'],
      'no-duplicate-imports': 'error',
      'no-nested-ternary': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'SpreadElement > ObjectExpression', message: 'Write these fields in place.' },
      ],
    },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  {
    files: ['.ci/toolchains/*.cjs'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  layer(['src/wasm/**'], ['graph', 'engine', 'models', 'live', ...OUTER_LAYERS], CORE_PACKAGES),
  layer(['src/graph/**'], ['engine', 'models', 'live', ...OUTER_LAYERS], CORE_PACKAGES),
  layer(['src/engine/**'], ['models', 'live', ...OUTER_LAYERS], ['fastpriorityqueue']),
  layer(['src/models/**'], ['live', ...OUTER_LAYERS], ['fastpriorityqueue']),
  layer(['src/live/**'], ['models', ...OUTER_LAYERS], CORE_PACKAGES),
  layer(['src/check/**'], ['operators', 'io', 'adapters', 'view', 'cli'], CORE_PACKAGES),
  layer(['operators/**'], ['io', 'adapters', 'view', 'cli'], CORE_PACKAGES),
  layer(['src/io/**', 'src/adapters/**'], ['view', 'cli']),
);
