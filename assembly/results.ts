/** Where a function leaves its numbers when it has more than one to return. */
export const RESULTS = <u32>memory.data(8 * 8, 16);

export function setResult(index: u32, value: f64): void {
  store<f64>(RESULTS + 8 * index, value);
}
