/** Runs every command that the README, the guide and the help show, as it stands there. */
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCommand } from '../../src/cli/commands.ts';
import * as library from '../../src/index.ts';
import { inFolder, inProcess } from '../support/command.js';
import { ROOT, fresh } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { centroidScan, frameScan } from '../support/peaks.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { corpus, describeWith } from '../support/shared.js';
import { zipOf } from '../support/zip.js';

const DEMO = join(ROOT, 'fixtures/demo.raw');
const README = readFileSync(join(ROOT, 'README.md'), 'utf8');
const GUIDE = readFileSync(join(ROOT, 'docs/guide.md'), 'utf8');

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
  'demo.raw': demoAt,
  data: (folder) => ['day1', 'day2'].forEach((day) => demoAt(join(folder, day, 'qc.raw'))),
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
  [...text.replace(/\\\n/g, '').matchAll(/^ *waters2mzml (.*?)(?: {2}.*)?$/gm)].map(([, line]) => line);
const wordsOf = (line) => line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
const blocksOf = (language, page = README) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);
const run = (...args) => inProcess(runCommand, args);

const mainHelp = (await run('--help')).stdout;
const COMMANDS = /^Other commands.*?\n\n/ms.exec(mainHelp)[0].match(/(?<=^ {2})\w+/gm);
let help = mainHelp;
for (const command of COMMANDS) help += (await run(command, '--help')).stdout;

const isRealRun = (word) => word.endsWith('.raw') && !Object.hasOwn(INPUTS, word);
const needsRealRun = (text) => commandsIn(text.replaceAll('$ ', '')).flatMap(wordsOf).some(isRealRun);

/** Runs a command in the current folder, after making the inputs that it names and that are not there yet. */
async function runExample(line) {
  const words = wordsOf(line);
  const makers = words[0] === 'verify' ? { ...INPUTS, ...OUTPUTS } : INPUTS;
  for (const word of words.filter((word) => !existsSync(word))) {
    if (Object.hasOwn(makers, word)) await makers[word](word);
    else if (isRealRun(word)) symlinkSync(corpus(basename(word, '.raw')), word);
  }
  const before = readdirSync('.').length;
  const { status, stdout, stderr } = await run(...words);
  expect(status, stderr).toBe(0);
  return { stdout, stderr, wrote: readdirSync('.').length > before };
}

describe.each([
  ['the README', commandsIn(blocksOf('sh').join('')), 5],
  ['the guide', commandsIn(blocksOf('sh', GUIDE).join('')), 2],
  ['the help', commandsIn(help), 5],
])('%s', (_, lines, fewest) => {
  test('has examples', () => expect(lines.length).toBeGreaterThan(fewest));

  test.each(lines)('is right that this works: %s', (line) =>
    inFolder(fresh(), async () => {
      const { stdout, wrote } = await runExample(line);
      expect(stdout !== '' || wrote, 'it prints or writes something').toBe(true);
    }),
  );
});

describe("the guide's output", () => {
  // A file's size changes with the version that it names.
  const withoutSizes = (text) => text.replace(/, [\d.]+ [kM]B$/gm, '');
  const printsWhatIsShown = (block) =>
    inFolder(fresh(), async () => {
      for (const [, line, shown] of block.matchAll(/^\$ waters2mzml (.*)\n((?:[^$].*\n)*)/gm)) {
        const { stdout, stderr } = await runExample(line);
        expect(withoutSizes(stdout + stderr)).toBe(withoutSizes(shown));
      }
    });
  const blocks = blocksOf('console', GUIDE);
  const onDemo = blocks.filter((block) => !needsRealRun(block));

  test('is there', () => expect(onDemo.length).toBeGreaterThan(2));
  test.each(onDemo)('is real for the demo run: block %#', printsWhatIsShown);
  describeWith(['corpus'], "the guide's real runs", () =>
    test.each(blocks.filter(needsRealRun))('block %#', printsWhatIsShown),
  );
});

test('the commands of the README and the guide need no Unix shell', () => {
  const lines = [README, GUIDE].flatMap((page) => blocksOf('sh', page)).flatMap((block) => block.split('\n'));
  expect(lines.filter((line) => /[$#'`]|&&|\\$/.test(line))).toEqual([]);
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
