import { readFileSync, readdirSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = readdirSync('test', { recursive: true })
  .filter((path) => path.endsWith('.test.js'))
  .map((path) => `test/${path.replaceAll('\\', '/')}`);
const mocks = (path) => /\bvi\.mock\(/.test(readFileSync(path, 'utf8'));

/** These take a third of the time, so `npm test` leaves them to `npm run test:long`. */
const LONG = ['test/page/page.test.js', 'test/corpus/pseudo-msms.test.js', 'test/corpus/peaks.test.js'];

const SETUP = 'test/support/setup.js';
const common = {
  // Generous: speed is the benchmarks' business.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

const sharing = { ...common, isolate: false, setupFiles: [SETUP, 'src/node/platform.ts'] };

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.js',
    maxWorkers: 2,
    // Loading the source anew takes longer than most files' tests, so only a file that mocks a module gets its own process.
    projects: [
      { test: { ...sharing, name: 'plain', include: files.filter((path) => !mocks(path) && !LONG.includes(path)) } },
      { test: { ...sharing, name: 'long', include: LONG } },
      // These load the platform themselves, since a module that a setup file has loaded sees no mocks.
      { test: { ...common, name: 'mocked', include: files.filter(mocks), setupFiles: SETUP } },
    ],
  },
});
