export interface Settings {
  /** Replaces a suite's own sizes. */
  readonly sizes: number[] | undefined;
  readonly peers: boolean;
  /** Shows each result as soon as it is measured. */
  print(text: string): void;
}
