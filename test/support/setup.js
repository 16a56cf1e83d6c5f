import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeScratch } from './helpers.js';

fc.configureGlobal({ seed: 20240305, numRuns: 100 });
afterAll(removeScratch);
