/** What a conversion does for the next tool, beyond setting options. */
import { utf8 } from '../bytes.js';
import { formatOfName } from '../formats/registry.js';
import type { WrittenImage } from '../model/image.js';
import type { Output } from '../model/output.js';
import { type Conversion, presetOf } from '../options/expand.js';
import type { Plan } from '../plan/plan.js';
import { platform } from '../platform.js';
import { EXPERIMENT_TABLE_ENDING, experimentTable } from './experiment-table.js';
import { advise } from './needs.js';

/** Adds to the plan's notes and warnings, and to `files` whatever the tool needs beside `path`. Returns the paths added. */
export async function prepareForTool(
  plan: Plan,
  conversion: Conversion,
  path: string | undefined,
  files: Output[],
  images?: WrittenImage[],
): Promise<string[]> {
  advise(plan, conversion, images);
  const table = presetOf(conversion.options)?.needs.includes('experiment table') && experimentTable(plan.spectrumList);
  if (!table) return [];
  if (path === undefined || !files[0]?.isFile) {
    plan.warnings.push('MS-DIAL needs an experiment table for MSe, which can be written only beside a file');
    return [];
  }
  const tablePath = `${formatOfName(path)?.stem ?? path}.${EXPERIMENT_TABLE_ENDING}`;
  platform.guardOutput(plan.run.directory.path, tablePath);
  const file = platform.openOutput(tablePath, false);
  files.push(file);
  await file.write(utf8(table));
  plan.notes.push(`MS-DIAL's experiment table: ${tablePath}`);
  return [tablePath];
}
