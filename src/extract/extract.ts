/** Takes a table out of runs, which are opened and summed one at a time. */
import { utf8 } from '../bytes.js';
import { OptionError } from '../errors.js';
import { yieldToEvents } from '../event-loop.js';
import { refuseChangedFiles } from '../input/files.js';
import { runName } from '../input/run-names.js';
import type { OutputStream } from '../model/output.js';
import { OUTPUT, PATH, checkArgument } from '../options/option.js';
import { resolveSettings } from '../options/settings.js';
import { planConversion } from '../plan/plan.js';
import { platform } from '../platform.js';
import { openRawRun } from '../raw/raw-run.js';
import { chromatogramTable } from './chromatogram-table.js';
import { type CiuColumn, type CiuVoltage, ciuColumns, ciuTable } from './ciu-table.js';
import type { ExtractKind, ExtractOptions } from './extract-options.js';
import { imageTable } from './image-table.js';
import { mobilogramTable } from './mobilogram-table.js';
import { type Request, resolveFormat, resolveRequest } from './request.js';
import { type OpenRun, RunScans } from './scans.js';
import { spectrumTable } from './spectrum-table.js';
import { type Table, blockText, headerText } from './table.js';

export interface ExtractResult {
  /** Without the header. For a PNG, the pixels that were measured. */
  rows: number;
  /** Of a `ciu` table: where each column came from, by rising voltage. */
  voltages?: CiuVoltage[];
  /** Each starts with its input. */
  warnings: string[];
}

export interface ExtractedTable {
  header: (string | number)[];
  rows: (string | number)[][];
  /** Of a `ciu` table: where each column came from, by rising voltage. */
  voltages?: CiuVoltage[];
  /** Each starts with its input. */
  warnings: string[];
}

const TABLES = {
  chromatogram: chromatogramTable,
  spectrum: spectrumTable,
  mobilogram: mobilogramTable,
  image: imageTable,
};

/** Whether several runs fit one table, which then has a row or a column for each. */
export const joinsRuns = (kind: ExtractKind): boolean => kind !== 'spectrum' && kind !== 'image';

class Extraction {
  readonly inputs: readonly string[];
  private readonly request: Request;
  private readonly warnings = new Set<string>();
  private voltages?: CiuVoltage[];

  constructor(
    private readonly kind: ExtractKind,
    input: string | readonly string[],
    private readonly options: ExtractOptions,
    private readonly outputPath?: string,
  ) {
    this.request = resolveRequest(kind, options);
    this.inputs = [input].flat();
    if (this.inputs.length === 0 || this.inputs.some((each) => !PATH.test(each)))
      throw new OptionError('the input must be the path of a run, or a list of them');
    if (this.inputs.length > 1 && !joinsRuns(kind))
      throw new OptionError(`each run has its own ${kind}, so ${this.inputs.length} runs cannot share one output`);
  }

  /** The table in parts, which share their header. */
  async *parts(): AsyncGenerator<Table> {
    const { kind, request } = this;
    const columns: CiuColumn[] = [];
    for (const input of this.inputs) {
      if (kind === 'ciu') columns.push(...(await this.withRun(input, (run) => ciuColumns(run, request))));
      else yield await this.withRun(input, (run) => TABLES[kind](run, request));
    }
    if (kind !== 'ciu') return;
    const table = ciuTable(columns, request, (line) => this.warnings.add(line));
    this.voltages = table.voltages;
    yield table;
  }

  /** What there is to say once the parts have been read. */
  remarks(): Omit<ExtractResult, 'rows'> {
    return { ...(this.voltages && { voltages: this.voltages }), warnings: [...this.warnings] };
  }

  private async withRun<T>(input: string, use: (run: OpenRun) => Promise<T>): Promise<T> {
    const { signal: abort, threads } = this.options;
    const onWarning = (message: string): void => void this.warnings.add(`${input}: ${message}`);
    const onLoss = (loss: string): void => onWarning(`salvaged, with data lost: ${loss}`);
    const run = await openRawRun(input, { abort });
    try {
      if (this.outputPath !== undefined) platform.guardOutput(run.directory.path, this.outputPath);
      const hasNamesake = this.inputs.some((other) => other !== input && runName(other) === runName(input));
      const result = await use({
        name: hasNamesake ? input : run.metadata.name,
        read: async (options) => {
          const plan = await planConversion(run, resolveSettings({ ...this.request.reading, ...options }), { abort });
          plan.losses.forEach(onLoss);
          plan.warnings.forEach(onWarning);
          return new RunScans(run, plan, { onWarning, abort, threads });
        },
      });
      if (!this.options.salvage) refuseChangedFiles(run.directory, '--salvage uses what is there');
      else for (const { file, reason } of run.directory.changes()) onLoss(`${file}: ${reason}`);
      return result;
    } finally {
      run.directory.close();
    }
  }
}

/**
 * Writes a table of one run or several. `output` is a file, whose name picks the format, or a stream, which is left
 * open. If the promise rejects, no file has been made or changed.
 */
export async function extract(
  kind: ExtractKind,
  input: string | readonly string[],
  output: string | OutputStream,
  options: ExtractOptions = {},
): Promise<ExtractResult> {
  checkArgument('output', OUTPUT, output);
  const path = typeof output === 'string' ? output : undefined;
  const extraction = new Extraction(kind, input, options, path);
  const format = resolveFormat(kind, options.format, path);
  if (path !== undefined) for (const each of extraction.inputs) platform.guardOutput(each, path);
  const file = platform.openOutput(output, false, options.signal);
  try {
    let rows = 0;
    let first = true;
    const write = async (piece: string | Uint8Array): Promise<void> => {
      await file.write(typeof piece === 'string' ? utf8(piece) : piece);
      await yieldToEvents(options.signal);
    };
    for await (const table of extraction.parts()) {
      if (format === 'txt' && (extraction.inputs.length > 1 || (table.traces ?? 0) > 1))
        throw new OptionError('bare columns have no names, and so hold one trace of one run; choose one, or write CSV');
      if (first) await write(format === 'png' ? table.picture!() : headerText(table, format));
      first = false;
      for (const block of table.blocks) {
        rows += block.values[0]!.length;
        if (format !== 'png') for (const text of blockText(block, format)) await write(text);
      }
    }
    await platform.commit([file]);
    return { rows, ...extraction.remarks() };
  } finally {
    await file.discard();
  }
}

/** The table that `extract` would write, in memory. */
export async function extractTable(
  kind: ExtractKind,
  input: string | readonly string[],
  options: Omit<ExtractOptions, 'format'> = {},
): Promise<ExtractedTable> {
  const extraction = new Extraction(kind, input, options);
  const whole: ExtractedTable = { header: [], rows: [], warnings: [] };
  for await (const { header, blocks } of extraction.parts()) {
    whole.header = header;
    for (const { names, values } of blocks) {
      for (let row = 0; row < values[0]!.length; row++)
        whole.rows.push([...names, ...values.map((column) => column[row]!)]);
    }
  }
  return { ...whole, ...extraction.remarks() };
}
