/**
 * Allows steps whose decrease is below the error of f. The gradient is still accurate there, so such steps continue
 * while the predicted decrease shrinks.
 */
export class BlindSteps {
  private leastPredicted = Infinity;
  /** The number of steps in a row that have not halved `leastPredicted`. */
  private slowSteps = 0;

  /** Whether to take a step whose predicted decrease is below the error of f. */
  isClosingIn(predicted: number): boolean {
    this.slowSteps = predicted < this.leastPredicted / 2 ? 0 : this.slowSteps + 1;
    this.leastPredicted = Math.min(this.leastPredicted, predicted);
    return this.slowSteps <= 1;
  }

  reset(): void {
    this.leastPredicted = Infinity;
    this.slowSteps = 0;
  }
}
