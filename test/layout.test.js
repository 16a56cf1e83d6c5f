import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { ROOT } from './support/helpers.js';

const eslint = new ESLint({ cwd: ROOT, overrideConfig: typescript.configs.disableTypeChecked });

test.each([
  ['src/raw/scan.ts', "export * from '../plan/plan.js';", 'no-restricted-imports'],
  ['src/formats/mzml/xml.ts', "export * from '../../raw/records.js';", 'no-restricted-imports'],
  ['src/text.ts', "await import('./model/spectrum.js');", 'no-restricted-syntax'],
  ['src/raw/scan.ts', "export * from 'node:fs';", 'no-restricted-imports'],
  ['src/extract/png.ts', "await import('zlib');", 'no-restricted-syntax'],
  ['src/plan/plan.ts', 'export const bytes = Buffer.alloc(1);', 'no-restricted-globals'],
  ['src/raw/records.ts', "export type * from './scan.js';", 'local/no-import-circle'],
])('%s may not say %s', async (filePath, code, rule) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});
