/** Regenerates the runs in fixtures/. Those under fixtures/format-1 and the like stay as they were released. */
import { rmSync } from 'node:fs';
import { demoRun } from './recipes.js';
import { buildRun } from './run-builder.js';

rmSync('fixtures/demo.raw', { recursive: true, force: true });
buildRun('fixtures/demo.raw', demoRun());
