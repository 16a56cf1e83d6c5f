/** A worker thread's entry point. */
import './platform.js';
import { type Assignment, taskRunner } from '../convert/batch-tasks.js';
import { type SearchContext, searchRunner } from '../spectra/mse-experiment.js';
import { type BatchRules, runRunner } from './run-task.js';
import { serve } from './threads/serve.js';

serve<Assignment | SearchContext | BatchRules>((context) => {
  if ('experiment' in context) return searchRunner(context);
  return 'spectrumList' in context ? taskRunner(context) : runRunner(context);
});
