// mathjs only parses. The tree is turned into closures here, so a formula can reach nothing but the names below.
import {
  create,
  type FactoryFunctionMap,
  isConstantNode,
  isFunctionNode,
  isOperatorNode,
  isParenthesisNode,
  isSymbolNode,
  type MathNode,
  parseDependencies,
} from 'mathjs/number';

export type Formula = (point: ArrayLike<number>) => number;
type Operation = (a: number, b: number) => number;

const { parse } = create(parseDependencies as FactoryFunctionMap);

const SYMBOLS = new Map<string, Formula>([
  ['x', (point) => point[0]],
  ['y', (point) => point[1]],
  ['pi', () => Math.PI],
  ['e', () => Math.E],
]);

const OPERATORS = new Map<string, Operation>([
  ['add', (a, b) => a + b],
  ['subtract', (a, b) => a - b],
  ['multiply', (a, b) => a * b],
  ['divide', (a, b) => a / b],
  ['pow', (a, b) => a ** b],
  ['unaryMinus', (a) => -a],
  ['unaryPlus', (a) => a],
]);

const FUNCTION_NAMES = 'sqrt cbrt exp log log10 sin cos tan asin acos atan atan2 sinh cosh tanh abs hypot min max pow';
const FUNCTIONS = new Map<string, Operation>([
  ...FUNCTION_NAMES.split(' ').map((name) => [name, Math[name as keyof Math] as Operation] as const),
  ['ln', Math.log],
]);

function apply(operation: Operation, operands: MathNode[]): Formula {
  const [a, b = a] = operands.map(compile);
  return operands.length === 1 ? (point) => operation(a(point), 0) : (point) => operation(a(point), b(point));
}

function compileCall(name: string, operands: MathNode[]): Formula {
  const operation = FUNCTIONS.get(name);
  if (SYMBOLS.has(name)) throw new Error(`To multiply, write ${name}*(…).`);
  if (!operation) throw new Error(`There is no function “${name}”. Use ${[...FUNCTIONS.keys()].join(', ')}.`);
  if (operands.length !== operation.length) {
    throw new Error(`${name} takes ${operation.length === 1 ? 'one argument' : 'two arguments'}.`);
  }
  return apply(operation, operands);
}

/** "sin x" and "sinx" parse as variables. */
function refuseBareFunction(symbol: string): void {
  const name = FUNCTIONS.has(symbol) ? symbol : symbol.replace(/[xy]$/, '');
  const operation = FUNCTIONS.get(name);
  if (operation) throw new Error(`${name} needs parentheses, as in ${name}(${operation.length === 1 ? 'x' : 'x, y'}).`);
}

function compile(node: MathNode): Formula {
  if (isParenthesisNode(node)) return compile(node.content);
  if (isFunctionNode(node)) return compileCall(node.fn.toString(), node.args);
  if (isConstantNode(node) && typeof node.value === 'number') {
    const { value } = node;
    return () => value;
  }
  if (isSymbolNode(node)) {
    const symbol = SYMBOLS.get(node.name);
    if (symbol) return symbol;
    refuseBareFunction(node.name);
    throw new Error(`There is no variable “${node.name}”. Use x and y, and write x*y for their product.`);
  }
  const operator = isOperatorNode(node) && OPERATORS.get(node.fn);
  if (operator) return apply(operator, node.args);
  throw new Error(`“${node.toString()}” is not arithmetic. Use + − * / ^ and functions such as sin(x).`);
}

/** Accepts what people paste from code and from papers. */
function normalise(text: string): string {
  const spellings: Record<string, string> = {
    '**': '^',
    '−': '-',
    '×': '*',
    '·': '*',
    '²': '^2',
    '³': '^3',
    π: ' pi ',
  };
  return text
    .toLowerCase()
    .replaceAll('math.', '')
    .replace(/\*\*|[−×·²³π]/g, (spelling) => spellings[spelling]);
}

/** What mathjs would skip as a comment, or refuse without saying what to write. */
const MISTAKES: [RegExp, string][] = [
  [/\|/, 'Write abs(x) for |x|.'],
  [/√/, 'Write sqrt(x) for √x.'],
  [/#/, '“#” is not arithmetic. Use + − * / ^ and functions such as sin(x).'],
  [/^[^(]*\d,\d/, 'Write decimals with a point, as in 1.5.'],
  [/^[^"]*[=<>≤≥]/, 'Type the formula alone, without “f =”. A comparison goes under “subject to”.'],
];

/** Throws an error whose message is meant for the visitor. */
export function parseFormula(text: string): Formula {
  if (text.trim() === '') throw new Error('Type a formula in x and y, such as (x - 1)^2 + y^2.');
  for (const [pattern, message] of MISTAKES) if (pattern.test(text)) throw new Error(message);
  return compile(parse(normalise(text)));
}
