/** The document from its root element to the start of the run. */
import { fromLatin1, fromUtf8, utf8 } from '../../bytes.js';
import type { DocumentHead, SourceFile, StepKind } from '../../model/document.js';
import type { Instrument, IonSource, RunMetadata } from '../../model/run-info.js';
import { VERSION } from '../../version.js';
import { CHROMATOGRAM_TYPES } from './chromatogram-xml.js';
import { modelTerm } from './models.js';
import { SPECTRUM_TYPES } from './spectrum-xml.js';
import { TERMS, type Term, VOCABULARY_VERSION } from './terms.js';
import { element, flag, list, openingTag, param, standInNote, userParam } from './xml.js';

/** Raised when a file's meaning changes; `verify` must go on reading every earlier one. */
export const FORMAT_VERSION = 3;
export const FORMAT_PARAM = 'waters2mzml format version';
export const RECIPE_PARAM = 'waters2mzml options';
export const FINGERPRINT_PARAM = 'waters2mzml fingerprint';
export const PROCESSING_ID = 'waters2mzml_conversion';
export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';

export function schemaAttributes(schema: string): Record<string, string> {
  return {
    xmlns: 'http://psi.hupo.org/ms/mzml',
    'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance',
    'xsi:schemaLocation': `http://psi.hupo.org/ms/mzml http://psidev.info/files/ms/mzML/xsd/${schema}`,
  };
}

/** What a format that builds on mzML puts into its head. */
export interface HeadAdditions {
  vocabularies?: Record<string, string>[];
  fileContent?: string;
  paramGroups?: string[];
  scanSettings?: string[];
  /** The XML ids that the additions use, which the run's id must avoid. */
  ids?: string[];
}

const VOCABULARIES = [
  {
    id: 'MS',
    fullName: 'Proteomics Standards Initiative Mass Spectrometry Ontology',
    version: VOCABULARY_VERSION,
    URI: 'http://purl.obolibrary.org/obo/ms/psi-ms.obo',
  },
  { id: 'UO', fullName: 'Unit Ontology', URI: 'http://purl.obolibrary.org/obo/uo.obo' },
];

const ION_SOURCES: Record<IonSource, Term> = {
  EI: TERMS.electronIonization,
  CI: TERMS.chemicalIonization,
  FAB: TERMS.fastAtomBombardment,
  thermospray: TERMS.ionizationType,
  ESI: TERMS.electrospray,
  DESI: TERMS.desorptionElectrospray,
  API: TERMS.atmosphericPressure,
  MALDI: TERMS.maldi,
};

/** A step with no term of its own is part of the conversion. */
const STEPS: Record<StepKind, Term | undefined> = {
  calibration: TERMS.mzCalibration,
  'peak-picking': TERMS.peakPicking,
  'precursor-recalculation': TERMS.precursorRecalculation,
  filtering: TERMS.dataFiltering,
  threshold: TERMS.lowIntensityRemoval,
  deisotoping: TERMS.deisotoping,
  deconvolution: TERMS.chargeDeconvolution,
  other: undefined,
};

/** An XML id cannot start with a digit or hold most signs; ProteoWizard decodes this spelling of each of their bytes. */
function xmlId(text: string): string {
  return fromLatin1(utf8(text)).replace(
    /^[^A-Za-z_]|[^\w.-]/g,
    (byte) => `_x${byte.charCodeAt(0).toString(16).padStart(4, '0')}_`,
  );
}

function fileDescription(head: DocumentHead, moreContent = ''): string {
  const ionChromatograms = head.chromatogramKinds.filter((kind) =>
    ['tic', 'bpc', 'srm', 'sim', 'absorption'].includes(kind),
  );
  const content = [
    ...head.spectrumKinds.map((kind) => SPECTRUM_TYPES[kind]),
    ...(head.hasLockSpray ? [TERMS.calibrationSpectrum] : []),
    ...ionChromatograms.map((kind) => CHROMATOGRAM_TYPES[kind]),
  ];
  const location = head.style.stripLocation ? 'file:///' : encodeURIComponent(fromUtf8(utf8(head.directoryName)));
  const sourceFile = ({ id, name, sha1, holdsScans }: SourceFile): string =>
    element(
      'sourceFile',
      { id, name, location },
      flag(holdsScans ? TERMS.watersNativeId : TERMS.noNativeId),
      flag(TERMS.watersRaw),
      param(TERMS.sha1, sha1),
    );
  const { operator, laboratory } = head.metadata.sample;
  return element(
    'fileDescription',
    {},
    element('fileContent', {}, ...content.map((term) => flag(term)), moreContent),
    list('sourceFileList', head.sourceFiles.map(sourceFile)),
    operator && laboratory
      ? element('contact', {}, param(TERMS.contactName, operator), param(TERMS.contactAffiliation, laboratory))
      : '',
  );
}

function instrumentConfiguration({ model, serialNumber, source, analyzers }: Instrument): string {
  const components: [string, Term][] = [
    ['source', source ? ION_SOURCES[source] : TERMS.ionizationType],
    ...analyzers.map((kind): [string, Term] => [
      'analyzer',
      kind === 'quadrupole' ? TERMS.quadrupole : TERMS.timeOfFlight,
    ]),
    ['detector', analyzers.at(-1) === 'quadrupole' ? TERMS.photomultiplier : TERMS.electronMultiplier],
  ];
  return element(
    'instrumentConfiguration',
    { id: 'IC' },
    flag(modelTerm(model)),
    param(TERMS.serialNumber, serialNumber),
    standInNote(modelTerm(model)),
    userParam('instrument name', model),
    analyzers.length === 0
      ? ''
      : list(
          'componentList',
          components.map(([name, term], at) => element(name, { order: at + 1 }, flag(term))),
        ),
    '<softwareRef ref="MassLynx"/>\n',
  );
}

function dataProcessing({ recipe, fingerprint, steps, losses }: DocumentHead, conversion: Term): string {
  const methods = [
    flag(conversion) +
      userParam(FORMAT_PARAM, String(FORMAT_VERSION)) +
      userParam(RECIPE_PARAM, recipe) +
      userParam(FINGERPRINT_PARAM, JSON.stringify(fingerprint)),
    ...steps.map(({ kind, description, values = {} }) =>
      [
        flag(STEPS[kind] ?? conversion),
        userParam('description', description),
        ...Object.entries(values).map(([name, value]) => userParam(name, value)),
      ].join(''),
    ),
    ...losses.map((loss) => flag(TERMS.dataFiltering) + userParam('salvaged: data lost', loss)),
  ];
  const elements = methods.map((params, order) =>
    element('processingMethod', { order, softwareRef: 'waters2mzml' }, params),
  );
  return element('dataProcessing', { id: PROCESSING_ID }, elements.join(''));
}

function runParams({ sample, methods, ccsCalibration: ccs }: RunMetadata): string {
  return [
    userParam('acquired name', sample.name),
    userParam('operator', sample.operator),
    userParam('laboratory', sample.laboratory),
    userParam('MS method', methods.ms),
    userParam('tune method', methods.tune),
    userParam('inlet method', methods.inlet),
    userParam('inlet method text', methods.inletText),
    userParam('CCS calibration coefficient', ccs?.coefficient),
    userParam('CCS calibration exponent', ccs?.exponent),
    userParam('CCS calibration t0', ccs?.t0),
    userParam('EDC delay coefficient', ccs?.edcCoefficient),
  ].join('');
}

export function headXml(head: DocumentHead, conversion: Term, additions: HeadAdditions = {}): string {
  const { metadata, sourceFiles, style } = head;
  const version = (text: string): string => (style.stripVersion ? '' : text);
  const { vocabularies = [], fileContent, paramGroups = [], scanSettings = [], ids = [] } = additions;
  const { sample, instrument } = metadata;
  const sampleName = sample.id ?? sample.name ?? metadata.name;
  const sampleParams = [
    param(TERMS.sampleName, sampleName),
    userParam('description', sample.description),
    userParam('vial', sample.vial),
    userParam('sample id', sample.id),
    userParam('job code', sample.jobCode),
    userParam('task code', sample.taskCode),
    userParam('submitter', sample.submitter),
    userParam('conditions', sample.conditions),
    userParam('plate', sample.plate),
  ];
  // The run's id shares one name space with these.
  const taken = [
    'MS',
    'UO',
    'IC',
    'sample',
    'MassLynx',
    'waters2mzml',
    PROCESSING_ID,
    ...ids,
    ...sourceFiles.map(({ id }) => id),
  ];
  const runId = taken.includes(metadata.name) ? `${metadata.name}_run` : xmlId(metadata.name);
  return [
    openingTag('mzML', { ...schemaAttributes('mzML1.1.0.xsd'), id: metadata.name, version: '1.1.0' }),
    list(
      'cvList',
      [...VOCABULARIES, ...vocabularies].map((attributes) => openingTag('cv', attributes).replace(/>\n$/, '/>\n')),
    ),
    fileDescription(head, fileContent),
    list('referenceableParamGroupList', paramGroups),
    list('sampleList', [element('sample', { id: 'sample', name: sampleName }, ...sampleParams)]),
    list('softwareList', [
      element(
        'software',
        { id: 'MassLynx', version: version(instrument.massLynxVersion ?? 'unknown') },
        flag(TERMS.massLynx),
      ),
      element('software', { id: 'waters2mzml', version: version(VERSION) }, param(TERMS.customSoftware, 'waters2mzml')),
    ]),
    list('scanSettingsList', scanSettings),
    list('instrumentConfigurationList', [instrumentConfiguration(instrument)]),
    list('dataProcessingList', [dataProcessing(head, conversion)]),
    openingTag('run', {
      id: runId,
      defaultInstrumentConfigurationRef: 'IC',
      defaultSourceFileRef: sourceFiles.find(({ holdsScans }) => holdsScans)?.id,
      sampleRef: 'sample',
      startTimeStamp: metadata.acquiredAt && metadata.acquiredAt + (style.utcStartTime ? 'Z' : ''),
    }),
    runParams(metadata),
  ].join('');
}
