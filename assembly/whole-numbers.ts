/** 1.5 · 2^52: a sum with this has its units in the lowest bit. */
export const INTEGER_OFFSET: f64 = 6755399441055744;

/** For a whole number below 2^51. A cast would check the range, at several times the cost. */
export function asInteger(value: f64): i64 {
  return reinterpret<i64>(value + INTEGER_OFFSET) - reinterpret<i64>(INTEGER_OFFSET);
}
