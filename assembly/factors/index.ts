// What goes beyond a definite solve with symmetric factors: pivoting, the inverse, many right-hand sides.
export { factorPivoted } from './factor-pivoted';
export { invertFactors } from './inverse';
export { sweep } from './sweep';
