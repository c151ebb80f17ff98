import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './support/browser.js';
import { ROOT, run } from './support/commands.js';

const folder = join(ROOT, 'examples/playground');
run('npm', ['run', 'build'], folder);
const browser = await launchChromium();
afterAll(() => browser.close());

const FILE = pathToFileURL(join(folder, 'dist/index.html')).href;
let page = null;
let faults = [];

// Opened as a file and offline, which is the least that a static build can count on.
beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1360, height: 800 }, offline: true });
  faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()));
  page.on('request', (request) => /^https?:/.test(request.url()) && faults.push(request.url()));
  await page.goto(FILE);
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const rowsOf = (selector) =>
  page
    .locator(`${selector} tr:not(.details)`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
const results = () => rowsOf('#result-rows');
const start = () => Promise.all([0, 1].map(async (row) => Number(await page.inputValue(`#start-${row}`))));
const count = (selector) => page.locator(selector).count();

const details = async () =>
  (await page.locator('.details').allTextContents()).map((text) => text.replaceAll('\u00a0', ' '));
const markedFields = () => page.locator('[aria-invalid]').evaluateAll((fields) => fields.map(({ id }) => id));
const formState = () =>
  page
    .locator('#explorer :is(input, select)')
    .evaluateAll((fields) => fields.map((field) => (field.type === 'checkbox' ? field.checked : field.value)));

/** As a new visitor: a URL that differs only in its fragment would not load the page again. */
async function visit(url) {
  await page.goto('about:blank');
  await page.goto(url);
}

async function stepTo(iteration) {
  await page.press('#iteration', 'Home');
  for (let k = 0; k < iteration; k++) await page.click('#next');
}

async function typeFormula(formula) {
  await page.selectOption('#problem', 'formula');
  await page.fill('#formula', formula);
}

test('opens on a solved problem, with contours, the box, paths, regions and progress', async () => {
  await page.press('#iteration', 'End');
  expect((await results()).map(([, f, , ending]) => [f, ending])).toEqual(Array(3).fill(['0.04', 'converged']));
  expect(await count('#map [aria-label=contour] path')).toBeGreaterThan(10);
  expect([await count('#map .box'), await count('#map .path'), await count('#progress .gap')]).toEqual([1, 3, 3]);
  expect(await count('#map .region')).toBe(10);
});

test('solves each of the 14 problems', async () => {
  for (let k = 1; k <= 14; k++) {
    await page.selectOption('#problem', `P${k}`);
    expect((await results()).map((row) => row[3])).toEqual(Array(3).fill('converged'));
  }
  await page.selectOption('#variable-1', 'x₄');
  expect(await start()).toEqual([3, 1]);
});

test('a click moves the start to the point under it', async () => {
  const box = await page.locator('#map .box rect').boundingBox();
  await page.mouse.click(box.x + box.width / 2, box.y + box.height / 4);
  expect(await start()).toEqual([expect.closeTo(-0.6, 1), expect.closeTo(1.5, 1)]);
});

test('works by keyboard alone', async () => {
  const tabTo = async (id) => {
    for (let presses = 0; presses < 40 && (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      await page.keyboard.press('Tab');
    }
  };
  await tabTo('problem');
  await page.keyboard.press('ArrowUp');
  expect(await page.inputValue('#problem')).toBe('P2');
  await tabTo('map');
  await page.keyboard.press('ArrowRight');
  const [x, y] = await start();
  expect(x).toBeGreaterThan(-7.9);
  await tabTo('iteration');
  await page.keyboard.press('Home');
  expect(Number((await results())[0][1])).toBeCloseTo(2 * x * x + 4 * y * y - 4 * x - 8 * y, 3);
  expect(await count('#map .region')).toBe(0);
  await tabTo('next');
  await page.keyboard.press('Enter');
  expect(await page.textContent('#iteration-label')).toMatch(/^1 of/);
  expect(await count('#map .region')).toBe(2);
});

test.each([
  '(x - 3)^2 + 2(y + 1)^2 + 1',
  '(X − 3)² + 2·(Y + 1)² + ln(e)',
  'Math.pow(x - 3, 2) + 2 * (y + 1) ** 2 - Math.cos(Math.PI)',
])('minimises %s in its box', async (formula) => {
  await typeFormula(formula);
  expect((await results())[0][1]).toBe('1.25');
});

test('offers the methods without bounds once the bounds are cleared', async () => {
  await typeFormula('(x - 3)^2 + y^4 + 1');
  expect(await page.getByLabel('trust region').isDisabled()).toBe(true);
  for (const id of ['lower-0', 'upper-0', 'lower-1', 'upper-1']) await page.fill(`#${id}`, '');
  await page.getByLabel('trust region').check();
  expect((await results()).at(-1).slice(0, 2)).toEqual(['trust region', '1']);
});

test.each([
  ['x + y', 'unbounded'],
  ['5', 'stalled'],
  ['sqrt(x) + y^2', 'stalled'],
])('draws %s without bounds, which ends %s', async (formula, ending) => {
  await typeFormula(formula);
  for (const id of ['lower-0', 'upper-0', 'lower-1', 'upper-1']) await page.fill(`#${id}`, '');
  expect((await results())[0][3]).toBe(ending);
});

test.each([
  ['', 'Type a formula'],
  ['x^2 +', 'Unexpected end of expression'],
  ['xy', 'no variable “xy”'],
  ['x(1 - y)', 'write x*(…)'],
  ['sin(x, y)', 'one argument'],
  ['evaluate("1")', 'no function “evaluate”'],
  ['sin x', 'sin needs parentheses, as in sin(x)'],
  ['expy', 'exp needs parentheses'],
  ['|x| + y', 'Write abs(x)'],
  ['f(x, y) = x', 'Type the formula alone'],
  ['1,5 * x', 'Write decimals with a point'],
  ['x # y', 'is not arithmetic'],
  ['x + log(-1)', 'no other start that was tried in the box works'],
  ['x.constructor', 'is not arithmetic'],
  ['"<b id=injected>text</b>"', '<b id=injected>text</b>'],
])('the formula %s gets a message beside its field, as text', async (formula, message) => {
  await typeFormula(formula);
  expect(await page.textContent('#formula-error')).toContain(message);
  expect([await page.getAttribute('#formula', 'aria-invalid'), await count('#injected')]).toEqual(['true', 0]);
  await page.fill('#formula', 'x^2 + y^2');
  expect(await page.textContent('#formula-error')).toBe('');
});

test.each([
  ['#lower-0', '3', 'lower bound of x is above'],
  ['#upper-1', '1,5', 'upper bound of y must be a number'],
  ['#start-0', '-1', 'Move the start of x.'],
])('%s = %s gets a message', async (field, text, message) => {
  await typeFormula('x * log(x) + y^2');
  await page.fill(field, text);
  expect(await page.textContent('#variables-error')).toContain(message);
});

test('a formula that no start would mend gets its message beside the formula', async () => {
  await typeFormula('sqrt(-(x - 0.5)^2)');
  expect(await page.textContent('#formula-error')).toContain('f has no finite gradient at the start');
});

async function constrain(text) {
  await typeFormula('(x - 2)^2 + (y - 2)^2');
  await page.fill('#constraint', text);
}

/** Whether the map shades this point of the box, which spans −4.5 to 2.5 across and ±4.5 upwards. */
async function isShaded(x, y) {
  const box = await page.locator('#map .box rect').evaluate((rect) => {
    const { x, y, width, height } = rect.getBBox();
    return { x, y, width, height };
  });
  const point = { x: box.x + (box.width * (x + 4.5)) / 7, y: box.y + (box.height * (4.5 - y)) / 9 };
  const covers = (paths, point) => paths.some((path) => path.isPointInFill(point));
  return page.locator('#map .ruled-out path').evaluateAll(covers, point);
}

test.each([
  ['x^2 + y^2 <= 2', 2, [true, false]],
  ['2 ≥ x² + y²', 2, [true, false]],
  ['1 < x + y < 2', 2, [true, true]],
  ['-1 <= 1 - x - y <= 0', 2, [true, true]],
  ['x + y >= 5', 0.5, [false, true]],
  ['x <= 1; y =< 0', 5, [true, false]],
  ['max(x, sin(0)) <= 1, y <= 0', 5, [true, false]],
  ['x + y = 1', 4.5, [false, false]],
])('subject to %s it finds %d, and shades what is ruled out', async (text, least, shaded) => {
  await constrain(text);
  const [[method, f, , ending], ...others] = await results();
  expect([method, Number(f), ending, others]).toEqual(['SQP', expect.closeTo(least, 5), 'converged', []]);
  expect([await isShaded(2, 4), await isShaded(0, -0.5)]).toEqual(shaded);
  expect(await count('#map .equality')).toBe(Number(text.includes(' = ')));
  expect(await page.getByLabel('projected Newton').isHidden()).toBe(true);
  await page.fill('#constraint', '');
  expect([(await results()).length, await count('#map .ruled-out')]).toEqual([3, 0]);
});

test.each([
  ['x + y', 'Compare two formulas'],
  ['x + y <=', 'a formula on each side'],
  ['x>=0 y<=1', 'Put ; between constraints'],
  ['x<=1 y<=0', 'Put ; between constraints'],
  ['x<=1 -y<=0', 'Put ; between constraints'],
  ['x=1 y=2', 'Put ; between constraints'],
  ['x<=1 or y<=1', 'there is no “or”'],
  ['log(-1) >= x', '“log(-1) >= x” has no finite value'],
  ['x != y', 'cannot rule out just a line'],
  ['x + z <= 1', 'no variable “z”'],
  ['x >= 3', 'no point in the box was found'],
  ['<img id=injected src=x> 1', 'a formula on each side'],
])('the constraint %s gets a message beside its field', async (text, message) => {
  await constrain(text);
  expect(await page.textContent('#constraint-error')).toContain(message);
  expect(await count('#injected')).toBe(0);
  await page.selectOption('#problem', 'P3');
  expect([await page.textContent('#constraint-error'), (await results()).length]).toEqual(['', 3]);
});

test.each([
  [{ formula: 'x^2+y-log(y)' }, ['start-1'], 'f has no finite value at x = 0.5, y = -0.5. Move the start of y.'],
  [{ formula: 'log(-x) + log(y)' }, ['start-0', 'start-1'], 'Move the start of x and y.'],
  [{ constraint: 'x <= 9; log(y) >= 0' }, ['start-1'], '“log(y) >= 0” has no finite value'],
  [{ 'start-1': '7' }, ['start-1'], 'The start is outside the box, so the run starts at y = 4.5.'],
  [{ 'lower-0': '+inf' }, ['lower-0'], 'The lower bound of x cannot be +∞'],
  [{ 'upper-1': '-inf' }, ['upper-1'], 'The upper bound of y cannot be −∞'],
  [{ 'upper-1': '-9' }, ['lower-1', 'upper-1'], 'lower bound of y is above'],
])('%j marks %j', async (typed, fields, message) => {
  await page.selectOption('#problem', 'formula');
  for (const [id, text] of Object.entries(typed)) await page.fill(`#${id}`, text);
  expect((await page.textContent('#variables-error')).replaceAll('\u00a0', ' ')).toContain(message);
  expect(await markedFields()).toEqual(fields);
  // Only a start outside the box still has a run to show.
  expect(await page.isVisible('#results')).toBe(message.includes('outside'));
});

describe('the table of results', () => {
  test('gives the point and the reason for the ending, as text', async () => {
    await typeFormula('(x - 3)^2 + (y + 1.5)^2');
    expect((await details())[0]).toMatch(/^x = 2.5, y = -1.5Converged: this point is a minimum/);
    expect(await page.locator('.reason').first().isVisible()).toBe(true);
  });

  test("names variables and constraints as the visitor does, and none of the library's options", async () => {
    await constrain('y >= 5');
    expect((await details())[0]).toContain('meets “y >= 5” within the bounds of y.');
    await visit(`${FILE}#problem=P3&upper1=&methods=projected-gradient`);
    expect((await details())[0]).toMatch(/Stopped at this page's limit of 200 iterations\.$/);
  });

  test('calls no run converged before its end', async () => {
    const opening = await results();
    await page.press('#iteration', 'End');
    const midRun = (await results()).flatMap(([, f], k) => (opening[k][1] === f ? [] : [opening[k][3]]));
    expect(midRun.length).toBeGreaterThan(0);
    expect(midRun).toEqual(midRun.map(() => 'not yet'));
    await stepTo(1);
    expect(await page.textContent('#results')).not.toMatch(/converged/i);
  });

  test('says why a step leaves its region', async () => {
    await page.selectOption('#problem', 'P11');
    await stepTo(1);
    expect((await details())[0]).not.toContain('leaves its region');
    await page.click('#next');
    const [ellipsoid, interior] = await details();
    expect(ellipsoid).toContain('leaves its region: a line search lengthened it');
    expect(interior).toContain('leaves its region: here the ellipse only scales the variables');
  });
});

test('zooming, or ticking a method, keeps the iteration', async () => {
  await stepTo(3);
  for (const label of ['Zoom to the paths', 'projected gradient', 'projected Newton']) {
    await page.getByLabel(label).click();
    expect(await page.textContent('#iteration-label')).toMatch(/^3 of/);
  }
});

async function setUpOwnProblem() {
  await typeFormula('(x^2 - 1)^2 + y^2 + 1/2');
  await page.getByLabel('projected gradient').check();
  await page.getByLabel('Zoom to the paths').check();
  const typed = { constraint: 'x + y ≤ 2 && y >= -1', 'lower-0': '', 'upper-1': '3', 'start-0': '-2' };
  for (const [id, text] of Object.entries(typed)) await page.fill(`#${id}`, text);
  return [await formState(), await details()];
}

test('each problem keeps its bounds and start until they are reset', async () => {
  const own = await setUpOwnProblem();
  await page.selectOption('#problem', 'P3');
  await page.fill('#start-0', '0.5');
  await page.selectOption('#problem', 'formula');
  expect([await formState(), await details()]).toEqual(own);
  await page.selectOption('#problem', 'P3');
  expect(await start()).toEqual([0.5, 1]);
  await page.click('#reset');
  expect(await start()).toEqual([-1.2, 1]);
});

describe('the URL', () => {
  test('brings the same problem back, after a reload, in a new visit, or pasted over another', async () => {
    const own = await setUpOwnProblem();
    const url = page.url();
    await page.reload();
    expect([await formState(), await details()]).toEqual(own);
    await visit(url);
    expect([await formState(), await details()]).toEqual(own);
    await visit(FILE);
    await page.goto(url);
    await expect.poll(async () => [await formState(), await details()]).toEqual(own);
  });

  test('has the variables that are not on show, and a start that a held key has moved', async () => {
    await page.selectOption('#problem', 'P12');
    await page.fill('#start-1', '0.25');
    await page.selectOption('#variable-1', 'x₄');
    await page.focus('#map');
    for (let k = 0; k < 3; k++) await page.keyboard.down('ArrowLeft');
    await page.keyboard.up('ArrowLeft');
    const before = [await formState(), await details()];
    await page.reload();
    expect([await formState(), await details()]).toEqual(before);
    await page.selectOption('#variable-1', 'x₂');
    expect(await page.inputValue('#start-1')).toBe('0.25');
  });

  test.each([
    ['%E0%A4%A&&==%', 'P3'],
    ['problem=__proto__&lower1=9&methods=none', 'P3'],
    ['problem=P4&across=length&up=99&start99=1&zoom=maybe&f=(', 'P4'],
    ['problem=formula&across=2&up=2&lower1=-1e308', 'formula'],
  ])('is read as far as it makes sense in #%s', async (fragment, problem) => {
    await visit(`${FILE}#${fragment}`);
    expect([await page.inputValue('#problem'), await markedFields()]).toEqual([problem, []]);
    expect((await results()).map((row) => row[3])).toEqual(Array(3).fill('converged'));
  });

  const MARKUP = '<img id=injected src=x>';

  test.each([
    ['formula', 'f', `"${MARKUP}"`, MARKUP, 'x^2 + y^2'],
    ['formula', 'f', '(x - 1', 'Parenthesis ) expected', 'x^2 + y^2'],
    ['formula', 'f', 'x+'.repeat(5000), 'at most 500 characters', 'x^2 + y^2'],
    ['constraint', 'subject', '&lt;b id=injected', 'is not a constraint', ''],
    ['start-0', 'start1', MARKUP, 'must be a number', '1'],
  ])('with a wrong %s shows it as text, and the page goes on working: %#', async (id, key, text, message, mended) => {
    await visit(`${FILE}#${new URLSearchParams({ problem: 'formula', [key]: text })}`);
    expect([await page.inputValue(`#${id}`), await markedFields(), await count('#injected')]).toEqual([text, [id], 0]);
    expect(await page.textContent('#controls')).toContain(message);
    await page.click('#next');
    await page.fill(`#${id}`, mended);
    expect([await page.isVisible('#results'), (await results())[0][3]]).toEqual([true, 'converged']);
  });
});

/** The parts of tables and controls that stick out of their cards, or out of their own cells. */
const overflowing = () =>
  // In one step, because a resize soon replaces the rows.
  page.evaluate(() =>
    [...document.querySelectorAll('.card :is(table, th, td, button, select, input, progress)')]
      .filter((node) => {
        const card = node.closest('.card');
        const edge = card.getBoundingClientRect().right - Number.parseFloat(getComputedStyle(card).paddingRight);
        const spills = node.matches('th, td') && node.scrollWidth > node.clientWidth + 1;
        return node.getBoundingClientRect().right > edge || spills;
      })
      .map((node) => node.id || node.textContent),
  );

async function expectFitsPhone() {
  await page.setViewportSize({ width: 320, height: 640 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect(await overflowing()).toEqual([]);
}

function expectPositiveTimes(rows) {
  const figures = rows.slice(1).flat();
  expect(figures.length).toBeGreaterThan(0);
  expect(figures.filter((text) => !(Number.parseFloat(text) > 0 && Number.parseFloat(text) < Infinity))).toEqual([]);
}

async function runTiming() {
  await page.click('#timing-button');
  await expect.poll(() => page.textContent('#timing-status'), { timeout: 120_000 }).toBe('Done.');
  return rowsOf('#timing-table');
}

test('times the backends in a Worker, shows its progress, and can be stopped', async () => {
  await page.click('#timing-button');
  await expect.poll(() => page.locator('#timing-progress').evaluate((bar) => bar.value)).toBeGreaterThan(0);
  expect(page.workers()).toHaveLength(1);
  await page.click('#timing-button');
  expect(await page.textContent('#timing-status')).toBe('Stopped.');

  const rows = await runTiming();
  expect(await page.isVisible('#threads-note')).toBe(true);
  expect(rows[0]).toEqual(['n', 'wasm-fma', 'wasm', 'ts', 'speed-up']);
  expect(rows.at(-1).join(' ')).toMatch(/^1024( [\d.]+ m?s){3} [\d.]+×$/);
  expect(await count('#timing-plot .speed path')).toBe(3);
  expectPositiveTimes(rows);
  await expectFitsPhone();
});

test('gives positive times on a clock that ticks more slowly than a batch would last', async () => {
  await page.addInitScript(() => {
    const coarse =
      '{ const now = performance.now.bind(performance); performance.now = () => 10 * Math.floor(now() / 10); }';
    // The Worker's script is made as a Blob.
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super([coarse, ...parts], options);
      }
    };
  });
  await page.reload();
  await page.click('#timing-button');
  await expect.poll(() => count('#timing-table tbody tr'), { timeout: 60_000 }).toBeGreaterThan(0);
  expectPositiveTimes(await rowsOf('#timing-table'));
});

test.each(['shifted solve', 'inverse', 'product', 'eigenvalues'])(
  'times the %s, until another is chosen',
  async (label) => {
    await page.selectOption('#timing-operation', { label });
    await page.click('#timing-button');
    await expect.poll(() => count('#timing-table tbody tr'), { timeout: 60_000 }).toBeGreaterThan(3);
    expect((await rowsOf('#timing-table'))[4].join(' ')).toMatch(/^64( [\d.]+ [µm]s){3} [\d.]+×$/);
    await page.selectOption('#timing-operation', { index: 0 });
    expect([await count('#timing-table tr'), await page.textContent('#timing-button')]).toEqual([0, 'Run the timing']);
  },
);

test.runIf(availableParallelism() > 1)('times threads too, when its own server serves it', async () => {
  const server = spawn(process.execPath, ['build.config.mjs', '--serve'], { cwd: folder });
  onTestFinished(() => server.kill());
  const [url] = String(await once(server.stdout, 'data')).match(/http:\S+/);
  await page.context().setOffline(false);
  await page.goto(url);
  const [headings] = await runTiming();
  expect(headings).toEqual(['n', expect.stringMatching(/^\d+ threads$/), 'wasm-fma', 'wasm', 'ts', 'speed-up']);
  expect([await count('#timing-plot .speed path'), await page.isVisible('#threads-note')]).toEqual([4, false]);
  await expectFitsPhone();
  faults = faults.filter((fault) => !fault.startsWith(url));
});

test("fits a phone's width", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.getByLabel('projected gradient').check();
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await expect.poll(() => page.locator('#map svg').first().getAttribute('width').then(Number)).toBeLessThan(360);
});

test.each([
  'problem=P3&lower1=&lower2=&upper1=&upper2=&methods=ellipsoid+projected-gradient+levenberg-marquardt',
  'problem=P14',
  'problem=formula&f=x%2By&lower1=',
])('at 320 px, tables stay inside their cards for #%s', async (fragment) => {
  await visit(`${FILE}#${fragment}`);
  await expectFitsPhone();
  await stepTo(2);
  expect(await overflowing()).toEqual([]);
});
