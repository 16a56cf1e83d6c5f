/** Runs every command that the README and the help show, as it stands there. */
import { cpSync, mkdirSync, readFileSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCommand } from '../../src/cli/commands.ts';
import * as library from '../../src/index.ts';
import { inFolder, inProcess } from '../support/command.js';
import { ROOT, fresh } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { centroidScan, frameScan } from '../support/peaks.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { zipOf } from '../support/zip.js';

const DEMO = join(ROOT, 'fixtures/demo.raw');
const README = readFileSync(join(ROOT, 'README.md'), 'utf8');

function demoAt(path) {
  cpSync(DEMO, path, { recursive: true });
  // Long ago, for --settled.
  for (const name of [...readdirSync(path), '']) utimesSync(join(path, name), 1e9, 1e9);
}
const imageAt = (path) =>
  buildRun(path, { functions: [tofFunction(raster(4, 3), { scan: ({ x }) => centroidScan([[885.55, 10 * x]]) })] });
function rampAt(folder) {
  for (const energy of [10, 20]) {
    const scans = [{ time: 1, ...frameScan({ 2: [[3850, 100]] }, 4) }];
    const fn = { mobility: 'packed', segments: [[50, 5000, 0.5]], statistics: { pusher: 9070, energy }, scans };
    buildRun(join(folder, `${energy}V.raw`), { functions: [fn] });
  }
}

/** What makes each input that an example may name. `run.raw` is the demo run, since that is what a new user has. */
const INPUTS = {
  'run.raw': demoAt,
  '*.raw': () => ['a.raw', 'b.raw'].forEach(demoAt),
  'run.raw.zip': (path) => zipOf(DEMO, 'run.raw/', { path }),
  'study.zip': (path) => zipOf(DEMO, 'study.raw/', { path }),
  'project.PRO/Data': (folder) => demoAt(join(folder, 'run.raw')),
  'dda.raw': (path) => buildRun(path, mixedRun()),
  'image.raw': imageAt,
  'slide.raw': imageAt,
  'ramp/': rampAt,
};
/** The inputs of `verify`, which are the outputs of the other commands. */
const OUTPUTS = {
  'out.mzML': (path) => library.convert(DEMO, path),
  'converted/': (folder) => library.convert(DEMO, join(folder, '/')),
};

const commandsIn = (text) =>
  [...text.replace(/\\\n/g, '').matchAll(/^ *waters2mzml (.*?)(?: +#.*)?$/gm)].map(([, line]) => line);
const wordsOf = (line) => line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
const blocksOf = (language) =>
  [...README.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);
const run = (...args) => inProcess(runCommand, args);

const mainHelp = (await run('--help')).stdout;
const COMMANDS = /^Other commands.*?\n\n/ms.exec(mainHelp)[0].match(/(?<=^ {2})\w+/gm);
let help = mainHelp;
for (const command of COMMANDS) help += (await run(command, '--help')).stdout;

describe.each([
  ['the README', commandsIn(blocksOf('sh').join(''))],
  ['the help', commandsIn(help)],
])('%s', (_, lines) => {
  test('has examples', () => expect(lines.length).toBeGreaterThan(5));

  test.each(lines)('is right that this works: %s', (line) =>
    inFolder(fresh(), async () => {
      const words = wordsOf(line);
      const makers = words[0] === 'verify' ? { ...INPUTS, ...OUTPUTS } : INPUTS;
      for (const word of words) if (Object.hasOwn(makers, word)) await makers[word](word);
      const before = readdirSync('.').length;
      const { status, stdout, stderr } = await run(...words);
      expect(status, stderr).toBe(0);
      expect(stdout !== '' || readdirSync('.').length > before, 'it prints or writes something').toBe(true);
    }),
  );
});

test("the README's program works", () =>
  inFolder(fresh(), async () => {
    demoAt('run.raw');
    const body = blocksOf('js')
      .join('')
      .replace(/import (\{.*?\}) from 'waters2mzml'/g, 'const $1 = library');
    await new Function('library', `return (async () => {${body}})()`)(library);
    expect(readdirSync('.')).toContain('out.mzML');
  }));

test.each([[[]], ...COMMANDS.map((command) => [[command]]), [['extract', 'ciu']]])(
  'help %j is its --help',
  async (words) => {
    const given = await run('help', ...words);
    expect(given).toEqual({ status: 0, stdout: (await run(...words, '--help')).stdout, stderr: '' });
    expect(given.stdout).toContain(`Usage: waters2mzml ${words[0] ?? '[options]'}`);
  },
);

test('a folder named help is an input', () =>
  inFolder(fresh(), async () => {
    mkdirSync('help');
    demoAt('help/a.raw');
    expect([(await run('help')).status, readdirSync('.')]).toEqual([0, ['a.mzML', 'help']]);
  }));
