/** An address that reads like an Int32Array, for the code that is shared with TypeScript. */
@global
@unmanaged
export class Ints {
  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }

  subarray(start: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + (start << 2));
  }

  fill(value: i32, start: i32, end: i32): void {
    for (let index = start; index < end; index++) this.set(index, value);
  }
}

export function ints(address: usize): Ints {
  return changetype<Ints>(address);
}
