/** Bundles the page, its Worker, the kernel and the demo run into one HTML file. */
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { licenceOf, packagesOf } from '../../executables/licences.mjs';

const DEMO = 'demo.raw';

const escapeText = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

export async function buildPage(kernel, output) {
  const inputs = [];
  const bundle = async (entry, constants = {}) => {
    const { outputFiles, metafile } = await build({
      entryPoints: [join('src/page', entry)],
      bundle: true,
      // Not a module, since Chromium starts no module Worker on a `file://` page.
      format: 'iife',
      target: 'es2022',
      minify: true,
      legalComments: 'none',
      define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
      write: false,
      metafile: true,
      logLevel: 'error',
    });
    inputs.push(...Object.keys(metafile.inputs));
    return outputFiles[0].text;
  };
  const demo = readdirSync(join('fixtures', DEMO)).map((name) => `${DEMO}/${name}`);
  const code = await bundle('main.ts', {
    WORKER_SCRIPT: await bundle('worker/main.ts', { KERNEL: readFileSync(kernel, 'base64') }),
    DEMO_FILES: Object.fromEntries(demo.map((path) => [path, readFileSync(join('fixtures', path), 'base64')])),
  });
  // After the start of a comment, an HTML parser may miss the end of the script. These all stand in strings.
  const script = code.replaceAll('<!--', '\\x3c!--');
  const parts = {
    style: `<style>${await bundle('page.css')}</style>`,
    script: `<script>${script}</script>`,
    hash: createHash('sha256').update(script).digest('base64'),
    version: JSON.parse(readFileSync('package.json', 'utf8')).version,
    licences: escapeText(['.', ...packagesOf(inputs)].map((folder) => licenceOf(folder)).join('\n')),
  };
  writeFileSync(
    output,
    readFileSync('src/page/page.html', 'utf8').replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]),
  );
}
