/** What the report draws. It is handed to the report's script as JSON, so this file imports only types. */
import type { ExtractKind, ExtractOptions } from '../extract/extract-options.js';

export type Numbers = ArrayLike<number> & Iterable<number>;

export interface Quantity {
  name: string;
  unit?: string;
  /** For a position, such as a time or an m/z. Amounts have none, and are shown by their leading digits. */
  decimals?: number;
}

export interface Series {
  name: string;
  style: 'line' | 'sticks' | 'dots';
  /** Rising. */
  x: Numbers;
  y: Numbers;
}

export interface LineChart {
  kind: 'lines';
  x: Quantity;
  y: Quantity;
  series: Series[];
  /** Whether the y axis may leave zero out. */
  floating?: boolean;
  /** Strongest first. Those that fit the range in view are labelled. */
  peaks?: { x: Numbers; y: Numbers };
}

export interface MapAxis extends Quantity {
  /** The outer edges of the first and the last cell. */
  from: number;
  to: number;
}

export interface MapChart {
  kind: 'map';
  x: MapAxis;
  y: MapAxis;
  value: Quantity;
  columns: number;
  /** Row by row, from the lowest y. NaN where nothing was measured. */
  cells: Numbers;
  /** The value that gets the lightest colour. */
  top: number;
  /** The colour follows this power of the value. */
  power: number;
  /** An ion image keeps its shape, has y running down, and in millimetres has a scale bar for axes. */
  image?: boolean;
}

export interface ScatterChart {
  kind: 'scatter';
  x: Quantity;
  y: Quantity;
  value: Quantity;
  /** Weakest first. */
  points: { x: Numbers; y: Numbers; value: Numbers };
}

export type Chart = (LineChart | MapChart | ScatterChart) & {
  /** Charts with the same link zoom together along x. */
  link?: string;
  /** The x range to show at first, if not all. */
  opensAt?: [from: number, to: number];
};

export interface TableRequest {
  kind: ExtractKind;
  options: ExtractOptions;
}

export interface Figure {
  title: string;
  detail?: string;
  /** What a search finds it by, beside the text that it shows. */
  keywords?: string;
  size: 'strip' | 'wide' | 'tall' | 'card' | 'image';
  chart: Chart;
  /** How `extract` gives its numbers, if it can. */
  table?: TableRequest;
  /** The function whose scans it shows against time, or for a scatter chart that of each dot. */
  functions?: number[];
}

export interface Section {
  title: string;
  figures: Figure[];
  /** What a search box above the figures asks for. */
  search?: string;
}

export const TIME: Quantity = { name: 'time', unit: 'min', decimals: 3 };
export const DRIFT_TIME: Quantity = { name: 'drift time', unit: 'ms', decimals: 4 };
export const WAVELENGTH: Quantity = { name: 'wavelength', unit: 'nm', decimals: 0 };
export const INTENSITY: Quantity = { name: 'intensity', unit: 'counts' };
/** How the stored numbers relate to AU is not established. */
export const ABSORBANCE: Quantity = { name: 'absorbance', unit: 'as stored' };
