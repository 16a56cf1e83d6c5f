/** The functions of assembly/index.ts, where each is described. An `Address` lies in the kernel's memory. */

export type Address = number;
/** WebAssembly returns 0 or 1. */
type Truth = number;
/** 0, or a number from assembly/raw/fault.ts. */
export type Fault = number;

export interface KernelExports {
  results(): Address;
  workspace(): Address;

  deflateFloats(source: Address, length: number, target: Address): number;
  deflateDoubles(source: Address, length: number, target: Address): number;
  deflatePlanes(source: Address, length: number, planes: number, target: Address): number;
  deflateText(source: Address, length: number, target: Address): number;
  deflateTextPiece(source: Address, length: number, target: Address): number;
  deflateBytes(source: Address, length: number, target: Address): number;
  numpressLinear(values: Address, count: number, bound: number, target: Address): number;
  numpressSlof(values: Address, count: number, bound: number, target: Address): number;
  numpressPic(values: Address, count: number, bound: number, target: Address): number;
  shuffle(source: Address, length: number, width: 4 | 8, target: Address): void;
  base64(source: Address, length: number, target: Address): number;

  decodeRecords(records: Address, points: number, width: number, masses: Address, intensities: Address): void;
  calibrate(masses: Address, points: number, coefficients: Address, terms: number, inRoot: boolean): void;
  summarize(masses: Address, intensities: Address, points: number): Truth;

  pickScan(
    shape: Address,
    masses: Address,
    intensities: Address,
    points: number,
    centres: Address,
    sums: Address,
    room: Address,
  ): number;
  subtractBaseline(shape: Address, masses: Address, intensities: Address, points: number, room: Address): void;
  pickFrame(
    shape: Address,
    masses: Address,
    intensities: Address,
    starts: Address,
    bins: number,
    summedMasses: Address,
    summedIntensities: Address,
    summedPoints: number,
    longest: number,
    room: Address,
  ): void;

  decodeLzrw3(block: Address, blockBytes: number, target: Address, length: number): Fault;
  addSteps(
    steps: Address,
    signed: boolean,
    longSteps: Address,
    longBytes: Address,
    starts: Address,
    bins: number,
    values: Address,
  ): Fault;
  keepSignal(positions: Address, intensities: Address, areFloats: boolean, starts: Address, bins: number): Fault;
  assignmentBytes(highest: number, summedPoints: number): number;
  assignMasses(
    positions: Address,
    intensities: Address,
    points: number,
    highest: number,
    summedMasses: Address,
    summedIntensities: Address,
    summedPoints: number,
    precision: number,
    masses: Address,
    room: Address,
  ): Fault;
}
