/** Bundles the page, its Worker, the kernel and the demo run into one HTML file. */
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const DEMO = 'demo.raw';

const escapeText = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Ours, and that of each package that is bundled. */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = ['.', ...[...packages].sort()].map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : license}`;
  });
  return texts.join('\n\n\n');
}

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
    licences: escapeText(licences(inputs)),
  };
  writeFileSync(
    output,
    readFileSync('src/page/page.html', 'utf8').replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]),
  );
}
