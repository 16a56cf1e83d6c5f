/** A worker thread's entry point. */
import { serve } from '../threads/serve.js';
import { type Assignment, type ConversionTasks, taskRunner } from './batch-tasks.js';

serve<Assignment, ConversionTasks>(taskRunner);
