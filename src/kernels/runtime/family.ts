// Kernels come in families. Each is a module of its own, so that a bundle carries only those that it imports.

/** The backends that run the kernels: without and with fused multiply-add. */
export type WasmName = 'wasm' | 'wasm-fma';

/** A module's bytes as text. One that fuses no product has a single build. */
export interface Inlined {
  readonly simd: string;
  readonly fma?: string;
}

/** The 90 characters from '#' on are digits. The two after them add 90 and 180 to the digit that follows. */
const FIRST_CODE = 35;
const BASE = 90;

export function decode({ simd, fma = simd }: Inlined, name: WasmName): Uint8Array<ArrayBuffer> {
  const text = name === 'wasm' ? simd : fma;
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const value = text.charCodeAt(at) - FIRST_CODE;
    if (value < BASE) bytes[length++] += value;
    else bytes[length] = (value - BASE + 1) * BASE;
  }
  return bytes.subarray(0, length);
}

/** The compiled modules of one backend. */
export class Modules {
  /** @param compiled - Those that `init` has prepared. The others are compiled at first use. */
  constructor(
    readonly name: WasmName,
    private readonly compiled = new Map<Inlined, WebAssembly.Module>(),
  ) {}

  /** Throws where the host cannot, or may not, compile it. */
  of(family: Inlined): WebAssembly.Module {
    const module = this.compiled.get(family) ?? new WebAssembly.Module(decode(family, this.name));
    this.compiled.set(family, module);
    return module;
  }
}
