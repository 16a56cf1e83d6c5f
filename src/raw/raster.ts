/** The raster that an imaging method plans. `_extern.inf` and the method's XML use the same names. */

/** Millimetres. */
export interface Area {
  xStart?: number;
  yStart?: number;
  xLength: number;
  yLength: number;
}

export interface Raster {
  source: 'DESI' | 'MALDI';
  /** Millimetres. In MRM, `xStep` is the pitch divided by the number of channels. */
  xStep: number;
  yStep: number;
  /** One for each region. There are none if the method gives only its steps. */
  areas: Area[];
}

/** Gives the number under a lower-case name. */
export type NumberNamed = (name: string) => number | undefined;

const isPositive = (value: number | undefined): value is number => value !== undefined && value > 0;

export function areaOf(numberNamed: NumberNamed, source: Raster['source']): Area | undefined {
  const [xStart, yStart, xLength, yLength] = ['xstart', 'ystart', 'xlength', 'ylength'].map((name) =>
    numberNamed(source.toLowerCase() + name),
  );
  if (xLength === undefined || yLength === undefined || xLength < 0 || yLength < 0) return undefined;
  return xLength + yLength > 0 ? { xStart, yStart, xLength, yLength } : undefined;
}

export function rasterOf(numberNamed: NumberNamed): Raster | undefined {
  for (const source of ['DESI', 'MALDI'] as const) {
    const [xStep, yStep] = ['xstep', 'ystep'].map((name) => numberNamed(source.toLowerCase() + name));
    if (!isPositive(xStep) || !isPositive(yStep)) continue;
    const area = areaOf(numberNamed, source);
    return { source, xStep, yStep, areas: area ? [area] : [] };
  }
  return undefined;
}
