/** The lines of an MGF file. What the format has no field for goes into comments, which readers skip. */
import type { DocumentHead } from '../../model/document.js';
import type { Spectrum } from '../../model/spectrum.js';
import { asTyped } from '../../numbers.js';
import { printable } from '../../text.js';
import { FINGERPRINT_PARAM, FORMAT_PARAM, FORMAT_VERSION, RECIPE_PARAM } from '../mzml/head.js';

export const SOURCE_COMMENT = 'source file';
export const CHECKSUM_COMMENT = 'SHA-1 of the lines above';
/** 0.01 ppm at m/z 50, which is finer than a run stores them. */
export const MZ_DECIMALS = 6;

export const comment = (name: string, text: string): string => `# ${name}: ${printable(text)}\n`;

/** Escapes `=` and all but ASCII. Some readers take any line with `=` for a search parameter, even a comment. */
function commentSafe(json: string): string {
  return json.replace(/[^ -<>-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function headText({ sourceFiles, recipe, fingerprint, steps, losses }: DocumentHead): string {
  return [
    comment(FORMAT_PARAM, String(FORMAT_VERSION)),
    comment(RECIPE_PARAM, commentSafe(recipe)),
    comment(FINGERPRINT_PARAM, JSON.stringify(fingerprint)),
    ...sourceFiles.map(({ name, sha1 }) => comment(SOURCE_COMMENT, `${sha1} ${commentSafe(JSON.stringify(name))}`)),
    ...steps.map(({ description }) => comment('step', description)),
    ...losses.map((loss) => comment('salvaged, with data lost', loss)),
  ].join('');
}

/** The spectrum has a precursor m/z, since the plan lists no others. */
export function spectrumText(spectrum: Spectrum): string {
  const { mz, intensity, polarity, title = spectrum.id, scanNumber = spectrum.index + 1 } = spectrum;
  const { selectedMz, intensity: height, charge } = spectrum.precursors[0]!;
  let text =
    'BEGIN IONS\n' +
    `TITLE=${printable(title)}\n` +
    `RTINSECONDS=${asTyped(Math.fround(60 * spectrum.time))}\n` +
    `PEPMASS=${selectedMz!.toFixed(MZ_DECIMALS)}${height === undefined ? '' : ` ${asTyped(Math.fround(height))}`}\n` +
    (charge ? `CHARGE=${Math.abs(charge)}${polarity === 'negative' ? '-' : '+'}\n` : '') +
    // Without this or a charge, SIRIUS leaves the spectrum out.
    (polarity ? `IONMODE=${polarity}\n` : '') +
    `SCANS=${scanNumber}\n`;
  for (let point = 0; point < mz.length; point++)
    text += `${mz[point]!.toFixed(MZ_DECIMALS)} ${asTyped(intensity[point]!)}\n`;
  return `${text}END IONS\n`;
}
