/** A run's description in words, for the terminal and the HTML report alike. */
import { groupBy } from '../extract/selection.js';
import { describeImage, imageLabel } from '../imaging/image-words.js';
import type { Preview } from '../info/preview.js';
import { describeEarlyEnd } from '../info/run-info.js';
import type { FunctionInfo, RunInfo, TransitionInfo } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import { counted, grouped } from '../text.js';

const BARS = '▁▂▃▄▅▆▇█';

export interface PreviewWithSummary {
  preview: Preview;
  summary: string[];
}

export interface Notices {
  damage: string[];
  warnings: string[];
}

/** With fewer bars than values, each bar is the highest of its share. */
export function sparkline(values: number[], bars = values.length): string {
  const highest = Math.max(...values) || 1;
  const count = Math.min(bars, values.length);
  const edge = (bar: number): number => Math.floor((bar * values.length) / count);
  const heightOf = (bar: number): number => Math.max(...values.slice(edge(bar), edge(bar + 1))) / highest;
  return Array.from({ length: count }, (_, bar) => BARS[Math.round(heightOf(bar) * (BARS.length - 1))]).join('');
}

const massText = (mass: number): string => String(Number(mass.toPrecision(6)));

function rangeText(range: Range | undefined, format: (value: number) => string): string {
  return range ? [...new Set([format(range.from), format(range.to)])].join('-') : '';
}

export function functionCells(
  fn: FunctionInfo,
): Record<'number' | 'type' | 'level' | 'data' | 'scans' | 'range' | 'time', string> {
  const shape = fn.centroided === undefined ? '' : fn.centroided ? 'centroid' : 'profile';
  const unit = fn.massRange && fn.kind === 'diode-array' ? ' nm' : '';
  return {
    number: String(fn.number),
    type: fn.type,
    level: fn.msLevel ? `MS${fn.msLevel}` : '',
    data: fn.channels ? counted(fn.channels, 'channel') : shape,
    scans: grouped(fn.scans),
    range: rangeText(fn.massRange, massText) + unit,
    time: rangeText(fn.timeRange, (minutes) => minutes.toFixed(2)),
  };
}

export function transitionText({ precursorMz, productMz, collisionEnergy }: TransitionInfo): string {
  const masses = [precursorMz, productMz].filter((mass) => mass !== undefined);
  return `${masses.map(massText).join(' > ')}${collisionEnergy ? `, ${collisionEnergy} eV` : ''}`;
}

/** What else tells a function from the others: a line of its settings, and one for each compound. */
export function functionNotes(fn: FunctionInfo): string[] {
  const { transitions = [], collisionEnergy, transferEnergy } = fn;
  const energyText = (range: Range): string => `${rangeText(range, (volts) => String(Number(volts.toFixed(1))))} eV`;
  const notes = [
    fn.continues && `continues function ${fn.continues}`,
    fn.lockSpray && 'lock spray',
    fn.highEnergy && 'high energy',
    fn.collapsed && 'collapsed',
    fn.mobility && `${fn.mobility.bins} ${fn.mobility.kind === 'sonar' ? 'SONAR' : 'drift'} bins`,
    fn.precursorMz && `precursor ${Number(fn.precursorMz.toFixed(4))}`,
    transitions.length === 0 && collisionEnergy && energyText(collisionEnergy),
    transferEnergy && `transfer ${energyText(transferEnergy)}`,
  ];
  const compounds = [...groupBy(transitions, ({ compound }) => compound)].map(
    ([compound, own]) => `${compound ? `${compound}: ` : ''}${own.map(transitionText).join('; ')}`,
  );
  return [notes.filter(Boolean).join(', '), ...compounds].filter(Boolean);
}

export const FUNCTION_COLUMNS = [
  'Function',
  'Type',
  'Level',
  'Polarity',
  'Data',
  'Scans',
  'Mass range',
  'Time (min)',
  'Notes',
  'TIC',
];

export function functionRow(fn: FunctionInfo): string[] {
  const { number, type, level, data, scans, range, time } = functionCells(fn);
  return [
    number,
    type,
    level,
    fn.polarity ?? '',
    data,
    scans,
    range,
    time,
    functionNotes(fn).join('\n'),
    sparkline(fn.ticProfile),
  ];
}

export type Fact = [label: string, value: string];

function present(facts: [string, string | undefined][]): Fact[] {
  return facts.filter((fact): fact is Fact => Boolean(fact[1]));
}

export function runFacts({ instrument, sample, methods, ccsCalibration: ccs, images = [], ...info }: RunInfo): Fact[] {
  return present([
    [
      'Instrument',
      [instrument.model, instrument.serialNumber && `serial ${instrument.serialNumber}`, instrument.source]
        .filter(Boolean)
        .join(', '),
    ],
    ['MassLynx', instrument.massLynxVersion],
    ['Acquired', [info.acquiredAt?.replace('T', ' '), sample.name && `as ${sample.name}`].filter(Boolean).join(' ')],
    ['Note', info.earlyEnd && describeEarlyEnd(info.earlyEnd)],
    ['Sample', [sample.id, sample.description].filter(Boolean).join('; ')],
    ['Conditions', sample.conditions],
    ['Vial', sample.vial],
    ['Plate', sample.plate],
    ['Job', sample.jobCode],
    ['Task', sample.taskCode],
    ['Submitter', sample.submitter],
    ['Operator', [sample.operator, sample.laboratory].filter(Boolean).join(', ')],
    ['MS method', methods.ms],
    ['Tune method', methods.tune],
    ['Inlet method', methods.inlet ?? (methods.inletText && 'recorded without a name')],
    ...images.map((each): Fact => [
      'Image',
      `${images.length > 1 ? `${imageLabel(each)}: ` : ''}${describeImage(each)}`,
    ]),
    ['Image', info.imageProblem],
    ['Analog', info.analogChannels.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name)).join(', ')],
    ['CCS calibration', ccs && `coefficient ${ccs.coefficient}, exponent ${ccs.exponent}, t0 ${ccs.t0}`],
    ['Processed', info.processedFiles.join(', ')],
    ['Apex3D', info.apexFiles.join(', ')],
  ]);
}

export function previewLines({ preview, summary }: PreviewWithSummary, info: RunInfo): string[] {
  if ('error' in preview) {
    const damage = info.damage.map(({ file, reason }) => `damaged: ${file}: ${reason}`);
    return [`fail: ${preview.error}`, ...damage.slice(1), ...info.warnings.map((warning) => `warning: ${warning}`)];
  }
  return [
    `write ${counted(preview.spectra, 'spectrum', 'spectra')} and ${counted(preview.chromatograms, 'chromatogram')}`,
    ...preview.lockMass.map(({ polarity, referenceMz, takenFrom }) =>
      referenceMz === undefined
        ? `correct ${polarity} masses only if the lock scans show a usual compound, since the run names no lock mass; else pass --lockmass MZ`
        : `${takenFrom === 'saved' ? 'take from lmgt.inf the correction saved for' : 'look for'} the lock mass ${referenceMz}, and correct the ${polarity} scans not stored as calibrated`,
    ),
    ...summary,
    ...preview.warnings.map((warning) => `warning: ${warning}`),
  ];
}

/** What stands above the charts. `found` is what only reading the scans has shown. */
export function notices(
  info: RunInfo,
  { preview }: PreviewWithSummary,
  found: Notices = { damage: [], warnings: [] },
): Notices {
  return {
    damage: [...info.damage.map(({ file, reason }) => `${file}: ${reason}`), ...found.damage],
    warnings: [...new Set([...('error' in preview ? info.warnings : preview.warnings), ...found.warnings])],
  };
}

/** `previewLines` without those that are among the `notices`. */
export const previewSteps = (preview: PreviewWithSummary, info: RunInfo): string[] =>
  previewLines(preview, info).filter((line) => !/^(warning|damaged): /.test(line));
