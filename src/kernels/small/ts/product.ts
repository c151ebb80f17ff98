import { Reused } from '../../../pool.js';

/** A product of row-major matrices, either of which may be stored as its transpose. */
interface SmallProduct {
  readonly rows: number;
  readonly depth: number;
  readonly columns: number;
  readonly transposeA: boolean;
  readonly transposeB: boolean;
}

const sums = /* @__PURE__ */ new Reused();

/** C = times·A·B + add. Returns false, with C as it was, unless that is finite. C may be any of the others. */
export function multiplySmall(
  C: Float64Array,
  A: Float64Array,
  B: Float64Array,
  { rows, depth, columns, transposeA, transposeB }: SmallProduct,
  times: number,
  add: Float64Array | undefined,
): boolean {
  const S = sums.exactly(C.length);
  const rowStep = transposeA ? 1 : depth;
  const alongA = transposeA ? rows : 1;
  const columnStep = transposeB ? depth : 1;
  const alongB = transposeB ? 1 : columns;
  // Two rows by two columns share their loads. An odd last row or column is paired with itself.
  for (let i = 0; i < rows; i += 2) {
    const down = i + 1 < rows ? 1 : 0;
    const below = down * rowStep;
    for (let j = 0; j < columns; j += 2) {
      const across = j + 1 < columns ? 1 : 0;
      const beside = across * columnStep;
      let upperLeft = 0;
      let upperRight = 0;
      let lowerLeft = 0;
      let lowerRight = 0;
      for (let k = 0, a = i * rowStep, b = j * columnStep; k < depth; k++, a += alongA, b += alongB) {
        const upper = A[a];
        const lower = A[a + below];
        const left = B[b];
        const right = B[b + beside];
        upperLeft += upper * left;
        upperRight += upper * right;
        lowerLeft += lower * left;
        lowerRight += lower * right;
      }
      const at = i * columns + j;
      S[at] = upperLeft;
      S[at + across] = upperRight;
      S[at + down * columns] = lowerLeft;
      S[at + down * columns + across] = lowerRight;
    }
  }
  if (!scaleAndAdd(S, times, add)) return false;
  for (let k = 0; k < S.length; k++) C[k] = S[k];
  return true;
}

/** C = times·C + add. Returns whether that is finite. */
export function scaleAndAdd(C: Float64Array, times: number, add: Float64Array | undefined): boolean {
  // It is NaN once an entry is not finite.
  let nanOrZero = 0;
  for (let k = 0; k < C.length; k++) {
    const sum = times * C[k] + (add === undefined ? 0 : add[k]);
    C[k] = sum;
    nanOrZero += sum - sum;
  }
  return nanOrZero === 0;
}
