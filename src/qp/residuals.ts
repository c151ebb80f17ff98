import { zeros } from '../pool.js';
import type { Program } from './program.js';

/** The two sides of the KKT conditions at a point, each entry with the sum of the magnitudes of its terms. */
export class Residuals {
  /** C·x */
  readonly values: Float64Array;
  readonly valueSizes: Float64Array;
  /** H·x + g − Aᵀy, which at a solution equals the multipliers of the bounds. */
  readonly slopes: Float64Array;
  readonly slopeSizes: Float64Array;
  private readonly rowValues: Float64Array;
  private readonly rowSizes: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly product: Float64Array;
  private readonly productSizes: Float64Array;

  constructor(private readonly program: Program) {
    const { n, m } = program;
    this.values = zeros(n + m);
    this.valueSizes = zeros(n + m);
    this.slopes = zeros(n);
    this.slopeSizes = zeros(n);
    this.rowValues = zeros(m);
    this.rowSizes = zeros(m);
    this.multipliers = zeros(m);
    this.product = zeros(n);
    this.productSizes = zeros(n);
  }

  takeValues(x: Float64Array): void {
    const { values, valueSizes, rowValues, rowSizes } = this;
    const { n, m, A } = this.program;
    A.apply(x, rowValues, rowSizes);
    for (let k = 0; k < n + m; k++) {
      values[k] = k < n ? x[k] : rowValues[k - n];
      valueSizes[k] = k < n ? Math.abs(x[k]) : rowSizes[k - n];
    }
  }

  /** The slopes become −Aᵀy alone. `y` has a multiplier for each row of C. */
  takeRowSlopes(y: Float64Array): void {
    const { slopes, multipliers } = this;
    const { n, m, A } = this.program;
    for (let k = 0; k < m; k++) multipliers[k] = -y[n + k];
    A.applyTransposed(multipliers, slopes, this.slopeSizes);
  }

  /** The slopes become H·x + g − Aᵀy, where g is the program's unless it is given. */
  takeSlopes(x: Float64Array, y: Float64Array, g = this.program.g): void {
    const { slopes, slopeSizes, product, productSizes } = this;
    this.takeRowSlopes(y);
    // H is symmetric, and this way skips the variables that are 0.
    this.program.H?.applyTransposed(x, product, productSizes);
    for (let i = 0; i < slopes.length; i++) {
      slopes[i] += product[i] + g[i];
      slopeSizes[i] += productSizes[i] + Math.abs(g[i]);
    }
  }
}
