/** The `chromatogram` element. */
import type { Chromatogram, ChromatogramKind } from '../../model/spectrum.js';
import { type ArrayKind, type ArrayWriter, arrayKind } from './arrays.js';
import { collisionEnergyXml, isolationXml, productXml } from './precursor-xml.js';
import { COUNTS } from './spectrum-xml.js';
import { TERMS, type Term, UNITS } from './terms.js';
import type { XmlBytes } from './xml-bytes.js';
import { element, flag, openingTag, param, standInNote, userParam } from './xml.js';

export const CHROMATOGRAM_TYPES: Record<ChromatogramKind, Term> = {
  tic: TERMS.ticChromatogram,
  bpc: TERMS.basePeakChromatogram,
  srm: TERMS.srmChromatogram,
  sim: TERMS.simChromatogram,
  pressure: TERMS.pressureChromatogram,
  'flow-rate': TERMS.flowRateChromatogram,
  temperature: TERMS.temperatureChromatogram,
  absorption: TERMS.absorptionChromatogram,
  analog: TERMS.chromatogramType,
};

/** Values are never converted, so a unit that the vocabulary lacks, such as bar, is named in a userParam only. */
const ANALOG_UNITS: [RegExp, Term][] = [
  [/^Pa$/, UNITS.pascal],
  [/^psi$/i, UNITS.psi],
  [/^[µμu]L\/min$/i, UNITS.microlitresPerMinute],
  [/^(°|deg) ?C$/i, UNITS.celsius],
  [/^(°|deg) ?F$/i, UNITS.fahrenheit],
  [/^AU$/, UNITS.absorbance],
  [/^%$/, UNITS.percent],
  [/^V$/, UNITS.volt],
  [/^mV$/, UNITS.millivolt],
];

const TIMES = arrayKind(TERMS.timeArray, 'time', UNITS.minute);
const FUNCTIONS: ArrayKind = {
  term: TERMS.nonStandardArray,
  role: 'function',
  xml: param(TERMS.nonStandardArray, 'function', UNITS.dimensionless),
};
const CID = flag(TERMS.cid);

function valueKind({ kind, unit = '', scale }: Chromatogram): ArrayKind {
  if (kind === 'tic' || kind === 'bpc' || kind === 'srm' || kind === 'sim') return COUNTS;
  const known = scale === 1 ? ANALOG_UNITS.find(([pattern]) => pattern.test(unit))?.[1] : undefined;
  // mzmine refuses the whole file if an array of a chromatogram has no unit.
  return arrayKind(TERMS.intensityArray, 'reading', known ?? UNITS.dimensionless);
}

export function addChromatogram(
  xml: XmlBytes,
  chromatogram: Chromatogram,
  index: number,
  writeArray: ArrayWriter,
): void {
  const { id, kind, polarity, precursorMz, productMz, functionNumbers } = chromatogram;
  const activation = element(
    'activation',
    {},
    kind === 'srm' ? CID + collisionEnergyXml(chromatogram.collisionEnergy) : '',
  );
  const parts = [
    openingTag('chromatogram', { index, id, defaultArrayLength: chromatogram.time.length }),
    flag(CHROMATOGRAM_TYPES[kind]),
    polarity ? flag(TERMS[polarity]) : '',
    standInNote(CHROMATOGRAM_TYPES[kind]),
    userParam('compound name', chromatogram.compound),
    // The vocabulary allows neither term on a chromatogram.
    userParam(TERMS.coneVoltage.name, chromatogram.coneVoltage, UNITS.volt),
    userParam(TERMS.dwellTime.name, chromatogram.dwellTime, UNITS.second),
    userParam('scale', chromatogram.scale),
    userParam('unit', chromatogram.unit),
    // Skyline's name for it, which claims that the values are in that unit.
    userParam('units', chromatogram.scale === 1 ? chromatogram.unit : undefined),
    precursorMz === undefined ? '' : element('precursor', {}, isolationXml(precursorMz), activation),
    productMz === undefined ? '' : productXml(productMz),
    openingTag('binaryDataArrayList', { count: functionNumbers ? 3 : 2 }),
  ];
  xml.addText(parts.join(''));
  writeArray(xml, TIMES, chromatogram.time);
  writeArray(xml, valueKind(chromatogram), chromatogram.intensity);
  if (functionNumbers) writeArray(xml, FUNCTIONS, functionNumbers);
  xml.addText('</binaryDataArrayList>\n</chromatogram>\n');
}
