/** The method of an MRT or Cyclic run, as XML. Only its raster is read. */
import { InputError, faultOf } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import { type NumberNamed, type Raster, areaOf, rasterOf } from './raster.js';

interface Element {
  Name?: string;
  Value?: string;
  MsMethod?: Element[];
  Settings?: Element[];
  Setting?: Element[];
  Table?: Element[];
  Row?: Element[];
}

function numbersIn(elements: Element[]): NumberNamed {
  const settings = elements.flatMap(({ Setting = [] }) => Setting);
  return (name) => {
    const value = settings.find(({ Name }) => String(Name).toLowerCase() === name)?.Value;
    return parseDecimal(String(value).replace(',', '.'));
  };
}

async function parse(file: RunFile): Promise<Element> {
  const text = readText(file);
  const { XMLParser } = await import('fast-xml-parser');
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    processEntities: false,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  try {
    return parser.parse(text, true) as Element;
  } catch (error) {
    throw new InputError(file.shownAs, `is not well-formed XML (${faultOf(error)})`);
  }
}

export async function readXmlRaster(file: RunFile): Promise<Raster | undefined> {
  const methods = (await parse(file)).MsMethod ?? [];
  const settings = methods.flatMap(({ Settings = [] }) => Settings);
  const raster = rasterOf(numbersIn(settings));
  const rows = [...methods, ...settings]
    .flatMap(({ Table = [] }) => Table)
    .flatMap(({ Name, Row = [] }) => (Name === 'MultiRegions' ? Row : []));
  if (rows.length === 0) return raster;
  if (!raster) throw new InputError(file.shownAs, 'lists regions, but no steps between pixels');
  const areas = rows.map((row, at) => {
    const numbers = numbersIn([row, ...(row.Settings ?? [])]);
    const area = areaOf(numbers, 'MALDI') ?? areaOf(numbers, 'DESI');
    if (area?.xStart !== undefined && area.yStart !== undefined) return area;
    throw new InputError(file.shownAs, `does not give the start and lengths of region ${at + 1}`);
  });
  return { ...raster, areas };
}
