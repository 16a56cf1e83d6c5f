/** A run's description in words, for the terminal and the HTML page alike. */
import type { FunctionInfo, RunInfo } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import type { Preview } from '../plan/preview.js';
import { counted, grouped } from '../text.js';

const BARS = '▁▂▃▄▅▆▇█';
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

function sparkline(values: number[]): string {
  const highest = Math.max(...values) || 1;
  return values.map((value) => BARS[Math.round((value / highest) * (BARS.length - 1))]).join('');
}

function rangeText(range: Range | undefined, format: (value: number) => string): string {
  return range ? [...new Set([format(range.from), format(range.to)])].join('-') : '';
}

export function functionRow(fn: FunctionInfo): string[] {
  const notes = [
    fn.lockSpray && 'lock spray',
    fn.highEnergy && 'high energy',
    fn.collapsed && 'collapsed',
    fn.mobility && `${fn.mobility.bins} ${fn.mobility.kind === 'sonar' ? 'SONAR' : 'drift'} bins`,
  ];
  return [
    String(fn.number),
    fn.type,
    fn.msLevel ? `MS${fn.msLevel}` : '',
    fn.polarity ?? '',
    fn.channels
      ? counted(fn.channels, 'channel')
      : fn.centroided === undefined
        ? ''
        : fn.centroided
          ? 'centroid'
          : 'profile',
    grouped(fn.scans),
    rangeText(fn.massRange, (mass) => String(Number(mass.toPrecision(6)))) +
      (fn.massRange && fn.kind === 'diode-array' ? ' nm' : ''),
    rangeText(fn.timeRange, (minutes) => minutes.toFixed(2)),
    notes.filter(Boolean).join(', '),
    sparkline(fn.ticProfile),
  ];
}

export type Fact = [label: string, value: string];

function present(facts: [string, string | undefined][]): Fact[] {
  return facts.filter((fact): fact is Fact => Boolean(fact[1]));
}

export function runFacts({ instrument, sample, methods, ccsCalibration: ccs, ...info }: RunInfo): Fact[] {
  return present([
    [
      'Instrument',
      [instrument.model, instrument.serialNumber && `serial ${instrument.serialNumber}`, instrument.source]
        .filter(Boolean)
        .join(', '),
    ],
    ['MassLynx', instrument.massLynxVersion],
    ['Acquired', [info.acquiredAt?.replace('T', ' '), sample.name && `as ${sample.name}`].filter(Boolean).join(' ')],
    ['Sample', [sample.id, sample.description].filter(Boolean).join('; ')],
    ['Vial', sample.vial],
    ['Operator', [sample.operator, sample.laboratory].filter(Boolean).join(', ')],
    ['MS method', methods.ms],
    ['Tune method', methods.tune],
    ['Inlet method', methods.inlet ?? (methods.inletText && 'recorded without a name')],
    ['Analog', info.analogChannels.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name)).join(', ')],
    ['CCS calibration', ccs && `coefficient ${ccs.coefficient}, exponent ${ccs.exponent}, t0 ${ccs.t0}`],
    ['Processed', info.processedFiles.join(', ')],
    ['Apex3D', info.apexFiles.join(', ')],
  ]);
}

export function previewLines({ preview, summary }: { preview: Preview; summary: string[] }, info: RunInfo): string[] {
  if ('error' in preview) {
    const damage = info.damage.map(({ file, reason }) => `damaged: ${file}: ${reason}`);
    return [`fail: ${preview.error}`, ...damage.slice(1), ...info.warnings.map((warning) => `warning: ${warning}`)];
  }
  return [
    `write ${counted(preview.spectra, 'spectrum', 'spectra')} and ${counted(preview.chromatograms, 'chromatogram')}`,
    ...preview.lockMass.map(({ polarity, referenceMz }) =>
      referenceMz === undefined
        ? `leave ${polarity} masses as they are: the run gives no known lock mass, so pass --lockmass MZ`
        : `look for the lock mass ${referenceMz}, and correct the ${polarity} scans not stored as calibrated`,
    ),
    ...summary,
    ...preview.warnings.map((warning) => `warning: ${warning}`),
  ];
}
