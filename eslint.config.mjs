import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircle from './.ci/no-import-circle.mjs';

/** From the top down. A folder imports only those after it, and the files directly in src/ import no folder. */
const LAYERS = [
  ...[
    'cli',
    'verify',
    'node',
    'page',
    'report',
    'extract',
    'convert',
    'tools',
    'info',
    'imaging',
    'threads',
    'plan',
    'spectra',
  ],
  ...['options', 'raw', 'input', 'formats', 'algorithms', 'codecs', 'model', 'kernel'],
];
/** What a folder must not know even though it lies below. */
const HIDDEN = {
  cli: ['page'],
  verify: ['page'],
  node: ['page'],
  threads: LAYERS.filter((layer) => layer !== 'model'),
  formats: ['algorithms'],
  raw: ['formats'],
  input: ['formats'],
  codecs: ['model'],
};
/** All else is the core, which reaches the system only through src/platform.ts. */
const ON_NODE = ['cli', 'verify', 'node'];
const NODE_GLOBALS = ['Buffer', 'process', 'global', 'require', 'setImmediate', 'SharedArrayBuffer', 'Atomics'];

function forbid(files, folders, { isCore, ignores = [] }) {
  const message = 'The core uses no Node; ask src/platform.ts.';
  const patterns = [
    {
      regex: `(^|/)\\.\\.?/((${folders.join('|')})/|index\\.js$)`,
      message: 'Imports go one way; see docs/architecture.md.',
    },
    ...(isCore ? [{ regex: `^(node:|(${builtinModules.join('|')})$)`, message }] : []),
  ];
  const dynamicImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`,
    message,
  }));
  return {
    files,
    ignores,
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamicImports],
      'no-restricted-globals': isCore ? ['error', ...NODE_GLOBALS.map((name) => ({ name, message }))] : 'off',
    },
  };
}

const layerRules = [
  forbid(['src/*.ts'], LAYERS, { isCore: true, ignores: ['src/index.ts'] }),
  // The platform's interface names the types that all share.
  forbid(
    ['src/platform.ts'],
    LAYERS.filter((layer) => layer !== 'model'),
    { isCore: true },
  ),
  ...LAYERS.map((layer, at) =>
    forbid(
      [`src/${layer}/**/*.ts`],
      [...LAYERS.slice(0, at), ...(HIDDEN[layer] ?? []), 'test'].filter((other) => other !== layer),
      { isCore: !ON_NODE.includes(layer) },
    ),
  ),
];

export default defineConfig(
  { ignores: ['dist', 'fixtures'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    rules: {
      'local/no-import-circle': 'error',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  ...layerRules,
);
