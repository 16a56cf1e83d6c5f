/** The `precursor` and `product` elements. */
import type { Precursor } from '../../model/spectrum.js';
import { TERMS, UNITS } from './terms.js';
import { flag, paramWriter } from './xml.js';

const target = paramWriter(TERMS.isolationTarget, UNITS.mz);
const lowerOffset = paramWriter(TERMS.isolationLowerOffset, UNITS.mz);
const upperOffset = paramWriter(TERMS.isolationUpperOffset, UNITS.mz);
const selectedMz = paramWriter(TERMS.selectedMz, UNITS.mz);
const charge = paramWriter(TERMS.chargeState);
const intensity = paramWriter(TERMS.peakIntensity, UNITS.counts);
const driftTime = paramWriter(TERMS.driftTime, UNITS.millisecond);
const crossSection = paramWriter(TERMS.crossSection, UNITS.squareAngstrom);
const supplementalEnergy = paramWriter(TERMS.supplementalEnergy, UNITS.electronvolt);
const rampStart = paramWriter(TERMS.rampStart, UNITS.electronvolt);
const rampEnd = paramWriter(TERMS.rampEnd, UNITS.electronvolt);
const ACTIVATIONS = { CID: flag(TERMS.beamTypeCid), ETD: flag(TERMS.etd) };

export const collisionEnergyXml = paramWriter(TERMS.collisionEnergy, UNITS.electronvolt);

/** msPurity finds an offset only if it has a decimal point. */
const withPoint = (value: number | undefined): number | string | undefined =>
  Number.isInteger(value) ? value!.toFixed(1) : value;

export function isolationXml(mz: number | undefined, lower?: number, upper = lower): string {
  return mz === undefined
    ? ''
    : `<isolationWindow>\n${target(mz)}${lowerOffset(withPoint(lower))}${upperOffset(withPoint(upper))}</isolationWindow>\n`;
}

export function productXml(mz: number): string {
  return `<product>\n${isolationXml(mz)}</product>\n`;
}

export function precursorXml(precursor: Precursor): string {
  const ion =
    selectedMz(precursor.selectedMz) +
    charge(precursor.charge) +
    intensity(precursor.intensity) +
    driftTime(precursor.driftTime) +
    crossSection(precursor.ccs);
  return (
    (precursor.spectrumId === undefined ? '<precursor>\n' : `<precursor spectrumRef="${precursor.spectrumId}">\n`) +
    isolationXml(
      precursor.isolationTarget,
      precursor.isolationOffsets?.lower ?? precursor.isolationOffset,
      precursor.isolationOffsets?.upper,
    ) +
    (ion && `<selectedIonList count="1">\n<selectedIon>\n${ion}</selectedIon>\n</selectedIonList>\n`) +
    '<activation>\n' +
    ACTIVATIONS[precursor.activation] +
    collisionEnergyXml(precursor.collisionEnergy) +
    supplementalEnergy(precursor.transferEnergy) +
    rampStart(precursor.energyRamp?.from) +
    rampEnd(precursor.energyRamp?.to) +
    '</activation>\n</precursor>\n'
  );
}
