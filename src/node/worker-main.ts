/** A worker thread's entry point. */
import './platform.js';
import { type Assignment, taskRunner } from '../convert/batch-tasks.js';
import { type BatchRules, runRunner } from './run-task.js';
import { serve } from './threads/serve.js';

serve<Assignment | BatchRules>((context) => ('spectrumList' in context ? taskRunner(context) : runRunner(context)));
