/**
 * What other people's readers need of a file, each taken from the named file of the reader's source. A rule gets the
 * file's text and returns the places that break it. `only` names the presets whose output must keep it; without it, all must.
 */
import { readFileSync } from 'node:fs';
import { shared } from './shared.js';

const all = (text, pattern) => text.match(pattern) ?? [];
const elements = (text, name) => all(text, new RegExp(`<${name} .*?</${name}>`, 'gs'));
const idOf = (element) => / id="([^"]*)"/.exec(element)[1];
const valueOf = (element, accession) => new RegExp(`"${accession}"[^>]* value="([^"]*)"`).exec(element)?.[1];
const spectraWhere = (text, test) => elements(text, 'spectrum').filter(test).map(idOf);
const hasDriftTime = (spectrum) => valueOf(spectrum.split('</scanList>')[0], 'MS:1002476') !== undefined;

const profileSpectra = (text) => spectraWhere(text, (spectrum) => spectrum.includes('"MS:1000128"'));
const compressed = (text) => all(text, /"MS:(1000574|100231[234]|100274[678])"/);

function repeatedScanNumbers(text) {
  const seen = new Set([undefined]);
  return spectraWhere(text, (spectrum) => seen.size === seen.add(/ scan=(\d+)/.exec(idOf(spectrum))?.[1]).size);
}

function unknownToMzr(text) {
  const known = new Set(readFileSync(shared('psi', 'known-to-mzR.txt'), 'utf8').split(/\s+/));
  return [...new Set(all(text, /(?<=ccession=")[^"]*/g))].filter((accession) => !known.has(accession));
}

function unlikeFirstCompression(text) {
  const compressionOf = (xml) => /"MS:100057[46]"/.exec(xml)?.[0];
  const first = compressionOf(text);
  return all(text, /<binaryDataArray encodedLength="[1-9].*?<binary>/gs).filter(
    (array) => compressionOf(array) !== first,
  );
}

/** mzmine takes the drift axis of the whole file from function 1. */
function offDriftAxis(text) {
  const binned = elements(text, 'spectrum').filter(hasDriftTime);
  const drift = (spectrum) => valueOf(spectrum, 'MS:1002476');
  const axis = new Set(binned.filter((spectrum) => idOf(spectrum).startsWith('function=1 ')).map(drift));
  return binned.length === 0 ? [] : spectraWhere(text, (spectrum) => !axis.has(drift(spectrum)));
}

const RULES = {
  mzML: [
    ['mzR', 'cv.cpp', 'only accessions that it knows', unknownToMzr],
    [
      'mzmine',
      'MzMLParser.java',
      'a unit on each array of a chromatogram',
      (text) => all(text, /<cvParam [^>]*"MS:1000(515|595|786)"(?![^>]*unitAccession)[^>]*>/g),
    ],
    ['RaMS', 'grabMzmlFunctions.R', "the file's first compression term fits every array", unlikeFirstCompression],
    [
      'msPurity',
      'purityA-constructor.R',
      'a decimal point in isolation offsets',
      (text) => all(text, /isolation window (lower|upper) offset" value="(?!\d+\.\d)[^>]*/g),
    ],
    ['TidyMS', '_mzml.py', 'a blank before each element', (text) => all(text, /^<(spectrum|chromatogram) .*/gm)],
    ['mzmine', 'BuildingMzMLMsScan.java', 'no whole frames', (text) => all(text, /"MS:100(3007|3157)"/), ['mzmine']],
    ['mzmine', 'MSDKmzMLImportTask.java', "function 1's drift times in all spectra or none", offDriftAxis, ['mzmine']],
    [
      'Skyline',
      'MsDataFileImpl.cs',
      'function numbers in the TIC',
      (text) =>
        elements(text, 'chromatogram').filter(
          (each) => idOf(each) === 'TIC' && valueOf(each, 'MS:1000786') !== 'function',
        ),
      ['skyline'],
    ],
    ['GNPS', 'fileconversion.md', 'no compression', compressed, ['gnps']],
    ['GNPS', 'ming_spectrum_library.py', 'a scan number of its own in each id', repeatedScanNumbers, ['gnps']],
    ['FragPipe', 'CheckCentroid.java', 'centroids', profileSpectra, ['fragpipe']],
    ['SIRIUS', 'MzMLParser.java', 'centroids', profileSpectra, ['sirius']],
  ],
  mgf: [
    [
      'SIRIUS',
      'MgfParser.java',
      'the polarity of each spectrum',
      (text) => all(text, /^BEGIN IONS$.*?^END IONS$/gms).filter((each) => !/^IONMODE=(pos|neg)/m.test(each)),
    ],
  ],
  imzML: [
    [
      'M2aia',
      'm2ImzMLParser.cpp',
      'the pixel sizes by their older names',
      (text) =>
        ['"IMS:1000046" name="pixel size x"', '"IMS:1000047" name="pixel size y"'].filter(
          (term) => !text.includes(term),
        ),
    ],
    ['M2aia', 'm2ImzMLParser.cpp', 'one parameter on each line', (text) => all(text, /<cvParam .*<cvParam .*/g)],
  ],
};

/** A line for each rule that the file breaks. `tool` is the preset that it was written for. */
export function brokenRules(text, format, tool) {
  return RULES[format].flatMap(([reader, file, need, faults, only]) => {
    const [first] = !only || only.includes(tool) ? faults(text) : [];
    return first === undefined ? [] : [`${reader} (${file}) needs ${need}: ${first.slice(0, 200)}`];
  });
}
