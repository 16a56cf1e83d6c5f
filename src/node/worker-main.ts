/** A worker thread's entry point. */
import './platform.js';
import { type Assignment, taskRunner } from '../convert/batch-tasks.js';
import { type ChecksumContext, checksumRunner } from '../convert/checksums.js';
import { type TraceContext, traceRunner } from '../extract/trace-sums.js';
import { type SearchContext, searchRunner } from '../spectra/mse-experiment.js';
import { type BatchRules, runRunner } from './run-task.js';
import { serve } from './threads/serve.js';

serve<Assignment | ChecksumContext | SearchContext | TraceContext | BatchRules>((context) => {
  if ('checksumsOnly' in context) return checksumRunner();
  if ('experiment' in context) return searchRunner(context);
  if ('traces' in context) return traceRunner(context);
  return 'spectrumList' in context ? taskRunner(context) : runRunner(context);
});
