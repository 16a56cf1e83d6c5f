/** MassLynx closes a function near 1.6 GB and continues in a new one. Together such functions are one acquisition. */
import type { FunctionMethod } from './extern.js';
import type { FunctionRecord } from './function-table.js';
import type { ScanStore } from './scan.js';
import type { Statistics } from './statistics.js';

interface TimedFunction extends FunctionRecord {
  times: Float32Array;
  statistics: Statistics;
  method?: FunctionMethod;
}

export interface Acquisition {
  first: TimedFunction;
  /** The time of its last scan so far, in minutes. */
  end: number;
  /** The calibration of the latest of its functions that has one. */
  calibration?: ScanStore['calibration'];
}

const kindOf = ({ type, polarity, segments }: TimedFunction): string =>
  [type.code, polarity, ...segments.flatMap(({ firstMass, secondMass }) => [firstMass, secondMass])].join();

/** Where the method is missing, only equal settings tell a continuation from a new function that follows in time. */
const sameSettings = (a: TimedFunction, b: TimedFunction): boolean =>
  (['collisionEnergy', 'transferEnergy', 'coneVoltage', 'setMass'] as const).every(
    (name) => a.statistics[name]?.[0] === b.statistics[name]?.[0],
  );

export class Acquisitions {
  private readonly byKind = new Map<string, Acquisition[]>();

  /**
   * The acquisition that the function continues, or else the one that it starts. Call it in the order of the functions.
   * A function that starts after a sample's acquisition has ended continues it even if it is flagged as lock spray, as
   * the last one may be: a true lock spray alternates with the sample.
   */
  join(fn: TimedFunction): Acquisition {
    const [start, end] = [fn.times[0]!, fn.times.at(-1)!];
    const kind = kindOf(fn);
    const alike = this.byKind.get(kind) ?? [];
    const ended = fn.method
      ? []
      : alike.filter((each) => each.end <= start && (each.first.method ?? sameSettings(each.first, fn)));
    // Acquisitions that ran side by side go on in their order; of functions that followed each other, only the last can.
    const latestStart = Math.max(...ended.map(({ first }) => (first.lockSpray ? -Infinity : first.times[0]!)));
    const ofSample = ended.find((each) => !each.first.lockSpray && each.end >= latestStart);
    const acquisition = ofSample ?? ended.find(({ first }) => first.lockSpray && fn.lockSpray);
    if (acquisition) return Object.assign(acquisition, { end });
    this.byKind.set(kind, alike);
    alike.push({ first: fn, end });
    return alike.at(-1)!;
  }
}
