// See ../reduce.ts.
import { makeReflection, reflect } from '../../general/ts/reflection.js';
import type { Strided } from '../../strided.js';
import { fromColumns, reflectBack, toColumns } from './columns.js';

export function tsFactorQr(A: Strided, factor: number, R: Strided, Q: Strided | undefined): void {
  const { rows: m, columns: n } = A;
  const M = toColumns(A, factor);
  for (let k = 0; k < n; k++) {
    const head = k * m + k;
    const tau = makeReflection(M, head, (k + 1) * m);
    reflect(M, head + m, m, M, head, m - k, tau);
    for (let i = 0; i < n; i++) R.entries[i * R.rowStep + k * R.columnStep] = i <= k ? M[k * m + i] : 0;
    M[head] = tau;
  }
  if (Q) fromColumns(Q, M);
}

export function tsApplyQ(Q: Strided, X: Strided): void {
  const product = toColumns(X, 1, Q.rows);
  reflectBack(product, toColumns(Q, 1), Q.rows, 0);
  fromColumns(Q, product);
}
