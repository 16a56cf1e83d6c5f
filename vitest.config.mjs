import { readFileSync, readdirSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = readdirSync('test', { recursive: true })
  .filter((path) => path.endsWith('.test.js'))
  .map((path) => `test/${path.replaceAll('\\', '/')}`);
const mocks = (path) => /\bvi\.mock\(/.test(readFileSync(path, 'utf8'));

const common = {
  setupFiles: 'test/support/setup.js',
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
      { test: { ...common, name: 'plain', include: files.filter((path) => !mocks(path)), isolate: false } },
      { test: { ...common, name: 'mocked', include: files.filter(mocks) } },
    ],
  },
});
