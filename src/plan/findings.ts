/** What planning has to tell the user. */
import type { Damage } from '../model/run-info.js';
import type { Step } from './steps.js';

export interface Findings {
  steps: Step[];
  /** What cannot be read. Unless salvaging, the first of these ends the conversion. */
  damage: Damage[];
  /** Advice, for the summary. */
  notes: string[];
  warnings: string[];
}
