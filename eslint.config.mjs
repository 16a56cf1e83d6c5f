import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircle from './.ci/no-import-circle.mjs';

/** From the top down. A folder imports only those after it, and the files directly in src/ import no folder. */
const LAYERS = [
  ...['cli', 'report', 'extract', 'verify', 'convert', 'read', 'threads', 'plan', 'spectra', 'options', 'output'],
  ...['raw', 'input', 'formats', 'process', 'codecs', 'model', 'kernel'],
];
/** What a folder must not know even though it lies below. */
const HIDDEN = {
  threads: LAYERS,
  formats: ['process'],
  raw: ['formats'],
  input: ['formats'],
  output: ['formats'],
  codecs: ['model'],
};

function forbid(files, folders, ignores = []) {
  const regex = `(^|/)\\.\\.?/((${folders.join('|')})/|index\\.js$)`;
  const message = 'Imports go one way; see docs/architecture.md.';
  return {
    files,
    ignores,
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`, message },
      ],
    },
  };
}

const layerRules = [
  forbid(['src/*.ts'], LAYERS, ['src/index.ts']),
  ...LAYERS.map((layer, at) =>
    forbid(
      [`src/${layer}/**/*.ts`],
      [...LAYERS.slice(0, at), ...(HIDDEN[layer] ?? []), 'test'].filter((other) => other !== layer),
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
