// The files of this folder are TypeScript and AssemblyScript at once, so that every backend finds the same ordering.
// They allocate nothing, and use only these types, which assembly/sparse/ints.ts defines for WebAssembly.
type i32 = number;
type Ints = Int32Array;
