// A kernel's parameters are declared in assembly/, from which the build writes its `Signature` and its typed call. A
// `Plan` adds how large each operand is. The layout of a call, and its sharing among threads, follow from that.
// Addresses and lengths count float64 numbers.
import type { Inlined } from './family.js';

/** The names of a kernel's parameters. */
export interface Signature {
  readonly addresses: string;
  readonly sizes: string;
  readonly result: unknown;
}

export type Signatures = Record<string, Signature>;
export type Sizes<Kernel extends Signature> = Readonly<Record<Kernel['sizes'], number>>;
export type Arguments<Kernel extends Signature> = Readonly<Record<Kernel['addresses'] | Kernel['sizes'], number>>;

/** The functions of an instance, which count in bytes. */
export type Exports = Record<string, (...args: number[]) => number>;

export type Calls<Kernels extends Signatures> = {
  readonly [name in keyof Kernels]: (args: Arguments<Kernels[name]>) => Kernels[name]['result'];
};

export interface Operand {
  readonly length: number;
  readonly isRead: boolean;
  readonly isWritten: boolean;
}

export const read = (length: number): Operand => ({ length, isRead: true, isWritten: false });
/** For a result that the kernel overwrites in full, and that overlaps no input: it may be written to early. */
export const written = (length: number): Operand => ({ length, isRead: false, isWritten: true });
export const updated = (length: number): Operand => ({ length, isRead: true, isWritten: true });
export const scratch = (length: number): Operand => ({ length, isRead: false, isWritten: false });

export interface Plan<Kernel extends Signature = Signature> {
  /** The work of a call, or 0 if it is faster on one thread. */
  flops(sizes: Sizes<Kernel>): number;
  operands(sizes: Sizes<Kernel>, threads: number): Record<Kernel['addresses'], Operand>;
}

/** One module of kernels. Those that are named in `Planned` have a plan. */
export interface Family<Kernels extends Signatures, Planned extends keyof Kernels = never> {
  readonly bytes: Inlined;
  bind(exports: Exports): Calls<Kernels>;
  readonly plans: { readonly [name in Planned]: Plan<Kernels[name]> };
}

/** Operands start at multiples of this, so that no two share a cache line. */
const ALIGNMENT = 16;

/** The arguments of a call, and where its last operand ends. */
export type Layout<Kernel extends Signature> = Arguments<Kernel> & { readonly end: number };

/** The last layout of each plan for one thread. Making one takes as long as a small kernel, and sizes often repeat. */
const lastLayouts = /* @__PURE__ */ new Map<object, Record<string, number>>();

/** The layout of a call from address 0. */
export function layOut<Kernel extends Signature>(plan: Plan<Kernel>, sizes: Sizes<Kernel>): Layout<Kernel> {
  const last = lastLayouts.get(plan);
  if (last && hasSizes(last, sizes)) return last as Layout<Kernel>;
  const layout = placeOperands(plan, sizes, 1, 0);
  lastLayouts.set(plan, layout);
  return layout;
}

function hasSizes(layout: Record<string, number>, sizes: Record<string, number>): boolean {
  for (const name in sizes) if (layout[name] !== sizes[name]) return false;
  return true;
}

/** Puts the operands one after another from `start` on, in the order of their plan. */
export function placeOperands<Kernel extends Signature>(
  plan: Plan<Kernel>,
  sizes: Sizes<Kernel>,
  threads: number,
  start: number,
): Layout<Kernel> {
  const operands: Record<string, Operand> = plan.operands(sizes, threads);
  const args: Record<string, number> = Object.assign({}, sizes);
  let end = start;
  for (const name in operands) {
    args[name] = end;
    end += Math.ceil(operands[name].length / ALIGNMENT) * ALIGNMENT;
  }
  args.end = end;
  return args as Layout<Kernel>;
}
