/** MassLynx closes a function near 1.6 GB and goes on in a new one. The pieces are one acquisition. */
import type { FunctionMethod } from './extern.js';
import type { FunctionRecord } from './function-table.js';
import type { ScanStore } from './scan.js';
import type { Statistics } from './statistics.js';

export interface Piece extends FunctionRecord {
  times: Float32Array;
  statistics: Statistics;
  method?: FunctionMethod;
}

export interface Acquisition {
  first: Piece;
  /** Minutes. */
  end: number;
  /** That of the latest piece that has one. */
  calibration?: ScanStore['calibration'];
}

const kindOf = ({ type, polarity, segments }: Piece): string =>
  [type.code, polarity, ...segments.flatMap(({ firstMass, secondMass }) => [firstMass, secondMass])].join();

/** Without a method, only their settings tell pieces from functions that follow each other. */
const sameSettings = (a: Piece, b: Piece): boolean =>
  (['collisionEnergy', 'transferEnergy', 'coneVoltage', 'setMass'] as const).every(
    (name) => a.statistics[name]?.[0] === b.statistics[name]?.[0],
  );

export class Acquisitions {
  private readonly byKind = new Map<string, Acquisition[]>();

  /**
   * The acquisition that the function continues, or else the one that it starts. Functions come in their order.
   * Time outranks the lock-spray flag, which a last piece may have: a lock spray alternates with the data.
   */
  join(fn: Piece): Acquisition {
    const [start, end] = [fn.times[0]!, fn.times.at(-1)!];
    const kind = kindOf(fn);
    const alike = this.byKind.get(kind) ?? [];
    const ended = fn.method
      ? []
      : alike.filter((each) => each.end <= start && (each.first.method ?? sameSettings(each.first, fn)));
    // Acquisitions that ran side by side go on in their order; of functions that followed each other, only the last can.
    const latestStart = Math.max(...ended.map(({ first }) => (first.lockSpray ? -Infinity : first.times[0]!)));
    const data = ended.find((each) => !each.first.lockSpray && each.end >= latestStart);
    const acquisition = data ?? ended.find(({ first }) => first.lockSpray && fn.lockSpray);
    if (acquisition) return Object.assign(acquisition, { end });
    this.byKind.set(kind, alike);
    return alike[alike.push({ first: fn, end }) - 1]!;
  }
}
