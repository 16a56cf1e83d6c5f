import { gunzipSync } from 'node:zlib';
import { previewConversion } from '../../src/info/preview.ts';
import { openRawRun } from '../../src/raw/raw-run.ts';
import { runInfoOf } from '../../src/info/run-info.ts';
import { gatherContent } from '../../src/report/gather.ts';
import { reportPage } from '../../src/report/page-html.ts';

/** The HTML of `info --html`. `change` may edit what was gathered. */
export async function pageOf(path, change = () => {}) {
  const run = await openRawRun(path);
  try {
    const [info, content] = [await runInfoOf(run), await gatherContent(run)];
    change(content, info);
    return Buffer.from(reportPage(info, await previewConversion(run), content)).toString();
  } finally {
    run.directory.close();
  }
}

/** What a page hands to its script. */
export const chartsOf = (html) => JSON.parse(gunzipSync(Buffer.from(/id="charts">([^<]*)/.exec(html)[1], 'base64')));
