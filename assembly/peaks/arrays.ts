/** Arrays that are just an address, and room for them. Nothing checks an index. */

@unmanaged
export class Doubles {
  @inline from(index: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + (index << 3));
  }
  @inline two(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 3));
  }
  @operator('[]') @inline get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }
  @operator('[]=') @inline set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }
}

/** Stored in 32 bits, and worked on in 64. */
@unmanaged
export class Floats {
  @inline add(index: i32, value: f32): void {
    const at = changetype<usize>(this) + (index << 2);
    store<f32>(at, load<f32>(at) + value);
  }
  @inline from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + (index << 2));
  }
  /** As doubles. */
  @inline two(index: i32): v128 {
    return f64x2.promote_low_f32x4(v128.load64_zero(changetype<usize>(this) + (index << 2)));
  }
  @inline four(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 2));
  }
  @inline setFour(index: i32, values: v128): void {
    v128.store(changetype<usize>(this) + (index << 2), values);
  }
  @inline single(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + (index << 2));
  }
  @inline setSingle(index: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + (index << 2), value);
  }
  @operator('[]') @inline get(index: i32): f64 {
    return load<f32>(changetype<usize>(this) + (index << 2));
  }
  @operator('[]=') @inline set(index: i32, value: f64): void {
    store<f32>(changetype<usize>(this) + (index << 2), <f32>value);
  }
}

@unmanaged
export class Integers {
  @operator('[]') @inline get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }
  @operator('[]=') @inline set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

@unmanaged
export class Records<Item> {
  @operator('[]') @inline get(index: i32): Item {
    return changetype<Item>(changetype<usize>(this) + index * <i32>offsetof<Item>());
  }
}

let free: u32 = 0;

export function useRoom(room: u32): void {
  free = room;
}

/** The next `bytes` of the room, as they were left. */
export function take<Table>(bytes: i32): Table {
  const table = changetype<Table>(free);
  free += (bytes + 31) & ~15;
  return table;
}
