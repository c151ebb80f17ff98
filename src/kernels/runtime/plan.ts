// For each kernel that threads can share: how much work a call is, and which memory it touches.

/** What a pointer argument points to: `length` numbers at `address` in the caller's arena. */
export interface Operand {
  readonly address: number;
  readonly length: number;
  readonly isRead: boolean;
  readonly isWritten: boolean;
}

export interface Plan<Arguments extends number[] = number[]> {
  /** The work of a call, or 0 if it is better done alone. */
  flops(...args: Arguments): number;
  /** The kernel's arguments again, with an operand in place of each pointer. */
  operands(threads: number, ...args: Arguments): (Operand | number)[];
}

export function read(address: number, length: number): Operand {
  return { address, length, isRead: true, isWritten: false };
}

/** For a result that the kernel overwrites in full, and that overlaps no input: it may be written to early. */
export function written(address: number, length: number): Operand {
  return { address, length, isRead: false, isWritten: true };
}

export function updated(address: number, length: number): Operand {
  return { address, length, isRead: true, isWritten: true };
}

export function scratch(length: number): Operand {
  return { address: 0, length, isRead: false, isWritten: false };
}

/** The plans of a family, for those of its kernels that threads can share. */
export type Plans<Kernels extends Record<string, (...args: never[]) => unknown>> = {
  [name in keyof Kernels]?: Plan<Extract<Parameters<Kernels[name]>, number[]>>;
};
