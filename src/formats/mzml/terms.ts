/** Every vocabulary term that is written. A test holds each name to the PSI-MS vocabulary. */

export interface Term {
  accession: string;
  name: string;
  /** Written in its place, because mzR refuses a whole file for one accession that it does not know. */
  standIn?: Term;
}

export const VOCABULARY_VERSION = '4.1.257';

export const ms = (number: number, name: string): Term => ({ accession: `MS:${number}`, name });
const uo = (number: number, name: string): Term => ({ accession: `UO:${String(number).padStart(7, '0')}`, name });

export const UNITS = {
  mz: ms(1000040, 'm/z'),
  counts: ms(1000131, 'number of detector counts'),
  second: uo(10, 'second'),
  millimetre: uo(16, 'millimeter'),
  nanometre: uo(18, 'nanometer'),
  celsius: uo(27, 'degree Celsius'),
  millisecond: uo(28, 'millisecond'),
  minute: uo(31, 'minute'),
  pascal: uo(110, 'pascal'),
  percent: uo(187, 'percent'),
  volt: uo(218, 'volt'),
  millivolt: uo(247, 'millivolt'),
  fahrenheit: uo(195, 'degree Fahrenheit'),
  dalton: uo(221, 'dalton'),
  electronvolt: uo(266, 'electronvolt'),
  absorbance: uo(269, 'absorbance unit'),
  squareAngstrom: uo(324, 'square angstrom'),
  dimensionless: uo(186, 'dimensionless unit'),
  psi: uo(10052, 'pounds per square inch'),
  microlitresPerMinute: uo(271, 'microliters per minute'),
};

const CHROMATOGRAM_TYPE = ms(1000626, 'chromatogram type');

export const TERMS = {
  // Files, software and samples
  watersNativeId: ms(1000769, 'Waters nativeID format'),
  noNativeId: ms(1000824, 'no nativeID format'),
  watersRaw: ms(1000526, 'Waters raw format'),
  sha1: ms(1000569, 'SHA-1'),
  contactName: ms(1000586, 'contact name'),
  contactAffiliation: ms(1000590, 'contact affiliation'),
  sampleName: ms(1000002, 'sample name'),
  massLynx: ms(1000534, 'MassLynx'),
  customSoftware: ms(1000799, 'custom unreleased software tool'),

  // Instruments
  watersModel: ms(1000126, 'Waters instrument model'),
  serialNumber: ms(1000529, 'instrument serial number'),
  ionizationType: ms(1000008, 'ionization type'),
  electronIonization: ms(1000389, 'electron ionization'),
  chemicalIonization: ms(1000071, 'chemical ionization'),
  fastAtomBombardment: ms(1000074, 'fast atom bombardment ionization'),
  electrospray: ms(1000073, 'electrospray ionization'),
  desorptionElectrospray: ms(1002011, 'desorption electrospray ionization'),
  atmosphericPressure: ms(1000240, 'atmospheric pressure ionization'),
  maldi: ms(1000075, 'matrix-assisted laser desorption ionization'),
  quadrupole: ms(1000081, 'quadrupole'),
  timeOfFlight: ms(1000084, 'time-of-flight'),
  electronMultiplier: ms(1000253, 'electron multiplier'),
  photomultiplier: ms(1000116, 'photomultiplier'),

  // Processing
  conversionToMzml: ms(1000544, 'Conversion to mzML'),
  conversionToMzmlb: ms(1002839, 'Conversion to mzMLb'),
  mzCalibration: ms(1001485, 'm/z calibration'),
  peakPicking: ms(1000035, 'peak picking'),
  precursorRecalculation: ms(1000780, 'precursor recalculation'),
  dataFiltering: ms(1001486, 'data filtering'),
  lowIntensityRemoval: ms(1000594, 'low intensity data point removal'),
  deisotoping: ms(1000033, 'deisotoping'),
  chargeDeconvolution: ms(1000034, 'charge deconvolution'),

  // Spectra
  massSpectrum: ms(1000294, 'mass spectrum'),
  ms1Spectrum: ms(1000579, 'MS1 spectrum'),
  msnSpectrum: ms(1000580, 'MSn spectrum'),
  precursorIonSpectrum: ms(1000341, 'precursor ion spectrum'),
  neutralLossSpectrum: ms(1000326, 'constant neutral loss spectrum'),
  neutralGainSpectrum: ms(1000325, 'constant neutral gain spectrum'),
  simSpectrum: ms(1000582, 'SIM spectrum'),
  srmSpectrum: ms(1000583, 'SRM spectrum'),
  radiationSpectrum: ms(1000804, 'electromagnetic radiation spectrum'),
  calibrationSpectrum: ms(1000928, 'calibration spectrum'),
  msLevel: ms(1000511, 'ms level'),
  positive: ms(1000130, 'positive scan'),
  negative: ms(1000129, 'negative scan'),
  centroid: ms(1000127, 'centroid spectrum'),
  profile: ms(1000128, 'profile spectrum'),
  title: ms(1000796, 'spectrum title'),
  basePeakMz: ms(1000504, 'base peak m/z'),
  basePeakIntensity: ms(1000505, 'base peak intensity'),
  totalIonCurrent: ms(1000285, 'total ion current'),
  lowestMz: ms(1000528, 'lowest observed m/z'),
  highestMz: ms(1000527, 'highest observed m/z'),
  lowestWavelength: ms(1000619, 'lowest observed wavelength'),
  highestWavelength: ms(1000618, 'highest observed wavelength'),

  // Scans
  noCombination: ms(1000795, 'no combination'),
  sumOfSpectra: ms(1000571, 'sum of spectra'),
  presetScanConfiguration: ms(1000616, 'preset scan configuration'),
  scanStartTime: ms(1000016, 'scan start time'),
  driftTime: ms(1002476, 'ion mobility drift time'),
  scanOffset: ms(1000803, 'analyzer scan offset'),
  faimsVoltage: ms(1001581, 'FAIMS compensation voltage'),
  coneVoltage: ms(1000876, 'cone voltage'),
  dwellTime: ms(1000502, 'dwell time'),
  windowLowerLimit: ms(1000501, 'scan window lower limit'),
  windowUpperLimit: ms(1000500, 'scan window upper limit'),

  // Precursors
  isolationTarget: ms(1000827, 'isolation window target m/z'),
  isolationLowerOffset: ms(1000828, 'isolation window lower offset'),
  isolationUpperOffset: ms(1000829, 'isolation window upper offset'),
  selectedMz: ms(1000744, 'selected ion m/z'),
  chargeState: ms(1000041, 'charge state'),
  peakIntensity: ms(1000042, 'peak intensity'),
  crossSection: ms(1002954, 'collisional cross sectional area'),
  cid: ms(1000133, 'collision-induced dissociation'),
  beamTypeCid: ms(1000422, 'beam-type collision-induced dissociation'),
  etd: ms(1000598, 'electron transfer dissociation'),
  collisionEnergy: ms(1000045, 'collision energy'),
  supplementalEnergy: ms(1002680, 'supplemental collision energy'),
  rampStart: ms(1002013, 'collision energy ramp start'),
  rampEnd: ms(1002014, 'collision energy ramp end'),

  // Chromatograms
  chromatogramType: CHROMATOGRAM_TYPE,
  ticChromatogram: ms(1000235, 'total ion current chromatogram'),
  basePeakChromatogram: ms(1000628, 'basepeak chromatogram'),
  srmChromatogram: ms(1001473, 'selected reaction monitoring chromatogram'),
  simChromatogram: ms(1001472, 'selected ion monitoring chromatogram'),
  pressureChromatogram: ms(1003019, 'pressure chromatogram'),
  flowRateChromatogram: ms(1003020, 'flow rate chromatogram'),
  temperatureChromatogram: { ...ms(1002715, 'temperature chromatogram'), standIn: CHROMATOGRAM_TYPE },
  absorptionChromatogram: ms(1000812, 'absorption chromatogram'),

  // Arrays
  float32: ms(1000521, '32-bit float'),
  float64: ms(1000523, '64-bit float'),
  int32: ms(1000519, '32-bit integer'),
  zlib: ms(1000574, 'zlib compression'),
  noCompression: ms(1000576, 'no compression'),
  linear: ms(1002312, 'MS-Numpress linear prediction compression'),
  pic: ms(1002313, 'MS-Numpress positive integer compression'),
  slof: ms(1002314, 'MS-Numpress short logged float compression'),
  linearZlib: ms(1002746, 'MS-Numpress linear prediction compression followed by zlib compression'),
  picZlib: ms(1002747, 'MS-Numpress positive integer compression followed by zlib compression'),
  slofZlib: ms(1002748, 'MS-Numpress short logged float compression followed by zlib compression'),
  mzArray: ms(1000514, 'm/z array'),
  massArray: ms(1003143, 'mass array'),
  wavelengthArray: ms(1000617, 'wavelength array'),
  intensityArray: ms(1000515, 'intensity array'),
  nonStandardArray: ms(1000786, 'non-standard data array'),
  timeArray: ms(1000595, 'time array'),
  mobilityArray: ms(1003007, 'raw ion mobility array'),
  quadrupoleLowerArray: ms(1003157, 'scanning quadrupole position lower bound m/z array'),
  quadrupoleUpperArray: ms(1003158, 'scanning quadrupole position upper bound m/z array'),
  externalDataset: ms(1002841, 'external HDF5 dataset'),
  externalOffset: ms(1002842, 'external offset'),
  externalLength: ms(1002843, 'external array length'),
};
