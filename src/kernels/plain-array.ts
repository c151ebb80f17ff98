/** Up to this many numbers are kept in a plain array: a buffer of their own would cost as much as factoring them. */
export const LONGEST_PLAIN = 160;

export function toPlainArray(values: Float64Array, at: number, length: number): number[] {
  const plain = new Array<number>(length);
  for (let k = 0; k < length; k++) plain[k] = values[at + k];
  return plain;
}
