import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/runtimes/**'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    // Node 20 has relaxed SIMD behind a flag; with it, every test also covers 'wasm-fma'.
    execArgv: process.versions.node.startsWith('20.') ? ['--experimental-wasm-relaxed-simd'] : [],
  },
});
