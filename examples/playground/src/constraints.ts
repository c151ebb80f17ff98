import { type Formula, parseFormula } from './formula.js';

/** f = 0, or f ≥ 0. */
export interface Constraint {
  readonly f: Formula;
  readonly isEquality: boolean;
  /** As it was typed. */
  readonly text: string;
}

const RELATION = /([<>]=?|=[<>=]?|[≤≥])/;

/** Two terms with only a space between them, or a number and then a signed term: "0 y", or "1 -y". */
const TWO_FORMULAS = /[\w.)²³π]\s+[\w.(π]|^[\s\d.+−-]*\d\s+[+−-]\S/;

/** −1 for less, 1 for greater and 0 for equal. */
const directionOf = (relation: string): number => (/[<≤]/.test(relation) ? -1 : Number(/[>≥]/.test(relation)));

/** "x >= 0 y <= 1" would parse as the chain x ≥ 0·y ≤ 1. */
function refuseRunOn(sides: string[], directions: number[]): void {
  const isMixed = directions.includes(1) && directions.includes(-1);
  if (!isMixed && !sides.slice(1, -1).some((side) => TWO_FORMULAS.test(side))) return;
  throw new Error('Put ; between constraints, as in x >= 0; y <= 1. A chain runs one way, as in 0 <= 2*x <= 1.');
}

/** A chain such as 1 <= x + y <= 2 gives one for each relation. A strict one includes its boundary too. */
function parseChain(text: string): Constraint[] {
  if (/!=|≠|<>/.test(text)) throw new Error('A constraint cannot rule out just a line. Use <=, >= or =.');
  const parts = text.split(RELATION);
  if (parts.length === 1)
    throw new Error(`“${text.trim()}” is not a constraint. Compare two formulas with <=, >= or =, as in x + y <= 1.5.`);
  if (parts.some((part) => part.trim() === '')) throw new Error('Put a formula on each side of <=, >= or =.');
  const sides = parts.filter((_, k) => k % 2 === 0);
  const directions = parts.filter((_, k) => k % 2 === 1).map(directionOf);
  refuseRunOn(sides, directions);
  const formulas = sides.map(parseFormula);
  return directions.map((direction, k) => ({
    f: (point) => (direction || 1) * (formulas[k](point) - formulas[k + 1](point)),
    isEquality: direction === 0,
    text: parts
      .slice(2 * k, 2 * k + 3)
      .join('')
      .trim(),
  }));
}

/** Makes a semicolon of each comma that is outside all parentheses. */
function withSemicolons(text: string): string {
  let depth = 0;
  return text.replace(/[(),]/g, (mark) => {
    if (mark !== ',') depth += mark === '(' ? 1 : -1;
    return mark === ',' && depth === 0 ? ';' : mark;
  });
}

/** Throws an error whose message is meant for the visitor. */
export function parseConstraints(text: string): Constraint[] {
  if (/\bor\b|\|\|/i.test(text))
    throw new Error('All constraints hold at once, so there is no “or”. Solve each case alone.');
  const chains = withSemicolons(text).split(/;|&&|\band\b/i);
  return chains.filter((chain) => chain.trim() !== '').flatMap(parseChain);
}
