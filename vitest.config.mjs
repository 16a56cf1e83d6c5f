import { readFileSync, readdirSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = readdirSync('test', { recursive: true })
  .filter((path) => path.endsWith('.test.js'))
  .map((path) => `test/${path.replaceAll('\\', '/')}`);
const mocks = (path) => /\bvi\.mock\(/.test(readFileSync(path, 'utf8'));

const SETUP = 'test/support/setup.js';
const common = {
  // Generous: speed is the benchmarks' business.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.js',
    maxWorkers: 2,
    // Loading the source anew takes longer than most files' tests, so only a file that mocks a module gets its own process.
    projects: [
      {
        test: {
          ...common,
          name: 'plain',
          include: files.filter((path) => !mocks(path)),
          isolate: false,
          setupFiles: [SETUP, 'src/node/platform.ts'],
        },
      },
      // These load the platform themselves, since a module that a setup file has loaded sees no mocks.
      { test: { ...common, name: 'mocked', include: files.filter(mocks), setupFiles: SETUP } },
    ],
  },
});
