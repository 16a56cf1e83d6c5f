import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extractCommand } from '../../src/cli/extract-command.ts';
import { inProcess } from '../support/command.js';
import { fresh } from '../support/helpers.js';
import { frameScan } from '../support/peaks.js';
import { buildRun } from '../support/run-builder.js';

const VOLTS = [5, 10, 20, 100];

/** A folder with a run for each of `VOLTS`, whose ion arrives a bin later than that of the one before. */
function ramp(nameOf, recorded = () => 4) {
  const folder = fresh();
  VOLTS.forEach((volts, bin) => {
    const scan = {
      time: 1,
      statistics: { pusher: 10_000, energy: recorded(volts) },
      ...frameScan({ [bin]: [[800, 100]] }, 4),
    };
    buildRun(join(folder, `${nameOf(volts, bin)}.raw`), { functions: [{ mobility: 'packed', scans: [scan] }] });
  });
  return folder;
}
const ciu = (folder, voltage, ...args) => inProcess(extractCommand, ['ciu', folder, '--voltage', voltage, ...args]);

test.each([
  ['p_100V.raw at 5 V, but it records 100', (volts) => `p_${volts}V`, (volts) => volts],
  ['a.raw at 5 V, but it records 100', (_, at) => 'dbca'[at], (volts) => volts],
  ['p_100V.raw at 5 V, but its name says 100', (volts) => `p_${volts}V`],
  ['0412_ce100_3.raw at 5 V, but its name says 100', (volts, at) => `0412_ce${volts}_${at}`],
  ['100/p.raw at 5 V, but its name says 100', (volts) => `${String(volts).padEnd(3, 'v')}/p`],
])('voltages in another order are refused, and the advice works: %s', async (message, nameOf, recorded) => {
  const [folder, path] = [ramp(nameOf, recorded), fresh('a_raw.csv')];
  const error = await ciu(folder, VOLTS.join(), '-o', path).catch((thrown) => thrown);
  expect([error.message, existsSync(path)]).toEqual([expect.stringContaining(message), false]);

  const { stderr } = await ciu(folder, /give --voltage (\S+)$/.exec(error.message)[1], '-o', path);
  expect(readFileSync(path, 'utf8').replace(/(?<=\n.*,)[1-9]\d*/g, 'x')).toBe(
    ',5,10,20,100\n0,x,0,0,0\n0.1,0,x,0,0\n0.2,0,0,x,0\n0.3,0,0,0,x\n',
  );
  expect(stderr.split('\n').slice(1, -1)).toEqual(
    VOLTS.map((volts, at) => `  ${volts} V: function 1 of ${join(folder, nameOf(volts, at))}.raw`),
  );
});

test('what the runs record outranks their names', async () => {
  const folder = ramp(
    (_, at) => `p_${[10, 100, 20, 5][at]}`,
    (volts) => volts,
  );
  expect(await ciu(folder, '5,10,20,100', '-q')).toMatchObject({ status: 0, stderr: '' });
});

test('serial numbers that sort as text are a warning, even under -q', async () => {
  const { status, stderr } = await ciu(
    ramp((_, at) => `run${at + 8}`),
    VOLTS.join(),
    '-q',
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^warning: .*run11.raw: got 10 V, since it sorts as text before .*run8.raw;.*\n$/),
  ]);
});
