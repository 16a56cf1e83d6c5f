/** The kernel: the loops that touch every point, in AssemblyScript. src/kernel/exports.ts is its other side. */
import { RESULTS } from './results';

export { base64 } from './base64';
export {
  deflateBytes,
  deflateDoubles,
  deflateFloats,
  deflatePlanes,
  deflateText,
  deflateTextPiece,
} from './deflate/zlib';
export { numpressLinear, numpressPic, numpressSlof } from './numpress';
export { pickFrame } from './peaks/frame';
export { pickScan, subtractBaseline } from './peaks/scan';
export { addSteps, assignMasses, assignmentBytes, keepSignal } from './raw/frame';
export { decodeLzrw3 } from './raw/lzrw3';
export { calibrate, decodeRecords } from './raw/records';
export { shuffle } from './shuffle';
export { summarize } from './summary';

export function results(): u32 {
  return RESULTS;
}

/** Memory from here on is the caller's. */
export function workspace(): u32 {
  return (<u32>__heap_base + 63) & ~63;
}
