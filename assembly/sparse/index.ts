// Multifrontal LDLᵀ without pivoting (Duff and Reid, 1983). src/kernels/sparse/portable/front.ts has the layout.
export { analyseFronts, analyseStructure } from './analysis';
export { factorFronts } from './factor';
export { solveFronts } from './solve';
