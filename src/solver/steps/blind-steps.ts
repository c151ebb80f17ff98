/** Below the rounding of f the gradient still knows the way, so it is followed while the model closes in. */
export class BlindSteps {
  private leastPredicted = Infinity;
  /** Steps in a row that have not halved it. */
  private idleSteps = 0;

  /** Whether to take a step that promises less than f can show. */
  isClosingIn(predicted: number): boolean {
    this.idleSteps = predicted < this.leastPredicted / 2 ? 0 : this.idleSteps + 1;
    this.leastPredicted = Math.min(this.leastPredicted, predicted);
    return this.idleSteps <= 1;
  }

  reset(): void {
    this.leastPredicted = Infinity;
    this.idleSteps = 0;
  }
}
