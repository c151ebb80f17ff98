// Ties the form, the two plots and the stepper together.
import { Controls } from './controls.js';
import { byId, onWidthChange } from './dom.js';
import { FieldError } from './field-error.js';
import { landscapePlot } from './landscape-plot.js';
import { formatLink, parseLink } from './link.js';
import { pathsPlot } from './paths-plot.js';
import { progressPlot } from './progress-plot.js';
import { readScene } from './read-scene.js';
import { resultRows } from './result-rows.js';
import { defaultMethod, type Run, runMethod } from './runs.js';
import type { Scene } from './scene.js';
import { defaultSetup } from './setup.js';
import { boxView, pathView, type View } from './view.js';

const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const PRESSES_ACROSS = 40;
/** Without a link, the page opens in mid-run, where the regions are large enough to see. */
const OPENING_ITERATION = 8;

/** The last scene that could be solved. Its map stays on show while a field is wrong. */
interface Solved {
  readonly problem: string;
  readonly scene: Scene;
  readonly runs: Run[];
  readonly reference: Run;
  readonly view: View;
}

export class Explorer {
  private readonly controls = new Controls((change) => {
    if (change === 'problem') this.iteration = Infinity;
    this.solve();
    this.saveLink();
  });
  private readonly map = byId('map');
  private readonly slider = byId<HTMLInputElement>('iteration');
  /** The one that the visitor has stepped to, which may be past the end of the runs on show. */
  private iteration = Infinity;
  private isKeyHeld = false;
  // `start` sets these.
  private solved!: Solved;
  private landscape!: Element;
  private paths!: ReturnType<typeof pathsPlot>;

  start(): void {
    this.slider.addEventListener('input', () => this.step(0));
    byId('previous').addEventListener('click', () => this.step(-1));
    byId('next').addEventListener('click', () => this.step(1));
    this.map.addEventListener('click', (event) => this.moveStartToPointer(event));
    this.map.addEventListener('keydown', (event) => this.nudgeStart(event));
    addEventListener('keydown', ({ repeat }) => this.holdKey(repeat), true);
    for (const release of ['keyup', 'blur']) addEventListener(release, () => this.holdKey(false));
    addEventListener('hashchange', () => this.openLink());
    this.openLink();
    onWidthChange(this.map, () => this.draw());
  }

  private openLink(): void {
    this.controls.open(parseLink(location.hash));
    this.iteration = location.hash ? Infinity : OPENING_ITERATION;
    this.solve();
  }

  private saveLink(): void {
    if (!this.isKeyHeld) history.replaceState(null, '', formatLink(this.controls.link));
  }

  /** Browsers limit how often a page may change its URL, so that waits until a key stops repeating. */
  private holdKey(isHeld: boolean): void {
    const isReleased = this.isKeyHeld && !isHeld;
    this.isKeyHeld = isHeld;
    if (isReleased) this.saveLink();
  }

  /** Undefined, with a message beside the field, if one is wrong. */
  private readControls(): Scene | undefined {
    this.controls.clearMessages();
    try {
      const { scene, warning } = readScene(this.controls.setup);
      if (warning) this.controls.report(warning);
      return scene;
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      this.controls.report(error);
      return undefined;
    }
  }

  /** Moving the start keeps the view, so that the map does not shift under the pointer. */
  private solve(keptView?: View): void {
    const { setup, zoom } = this.controls.link;
    const typed = this.readControls();
    byId('explorer').classList.toggle('stale', !typed);
    if (!typed && this.solved?.problem === setup.problem) return;
    // A problem that opens with a wrong field has no map yet, so it gets that of its defaults.
    const scene = typed ?? readScene(defaultSetup(setup.problem)).scene;
    const reference = runMethod(scene, defaultMethod(scene));
    if (reference.result.status === 'infeasible')
      this.controls.report(
        new FieldError('From this start, no point in the box was found that meets this.', ['constraint']),
      );
    const runs = this.controls
      .offerMethods(scene)
      .map((method) => (method === reference.method ? reference : runMethod(scene, method)));
    const view = keptView ?? (zoom ? pathView(scene, [reference, ...runs]) : boxView(scene, reference));
    this.solved = { problem: setup.problem, scene, runs, reference, view };
    const last = Math.max(0, ...runs.map(({ iterations }) => iterations.length));
    this.slider.max = String(last);
    this.slider.value = String(Math.min(this.iteration, last));
    this.draw();
  }

  private draw(): void {
    const { scene, reference, view } = this.solved;
    this.landscape = landscapePlot(scene, reference.result.x, view, this.map.clientWidth);
    byId('slice-note').textContent =
      scene.names.length > 2
        ? 'The contours are a slice through the minimum, and the paths are projected onto it.'
        : '';
    this.drawIteration();
  }

  private drawIteration(): void {
    const { scene, runs, reference, view } = this.solved;
    const k = this.slider.valueAsNumber;
    this.paths = pathsPlot(scene, runs, k, view, this.map.clientWidth);
    this.map.replaceChildren(this.landscape, this.paths);
    const lowest = Math.min(...[reference, ...runs].map(({ result }) => result.f));
    const progress = byId('progress');
    progress.replaceChildren(progressPlot(runs, lowest, k, progress.clientWidth));
    byId('iteration-label').textContent = `${k} of ${this.slider.max}`;
    byId('result-rows').replaceChildren(...runs.flatMap((run) => resultRows(scene, run, k)));
    byId('no-method').hidden = runs.length > 0;
  }

  private step(by: number): void {
    this.slider.stepUp(by);
    this.iteration = this.slider.valueAsNumber;
    this.drawIteration();
  }

  private moveStartToPointer({ clientX, clientY }: MouseEvent): void {
    const { left, top } = this.paths.getBoundingClientRect();
    this.moveStart([this.paths.scale('x')?.invert?.(clientX - left), this.paths.scale('y')?.invert?.(clientY - top)]);
  }

  private nudgeStart(event: KeyboardEvent): void {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    const { scene, view } = this.solved;
    this.moveStart(
      view.map(
        ([low, high], axis) => scene.start[scene.shown[axis]] + (direction[axis] * (high - low)) / PRESSES_ACROSS,
      ),
    );
  }

  /** Rounds to about a pixel, and stays in the box. */
  private moveStart(point: number[]): void {
    const { scene, view } = this.solved;
    const texts = view.map(([low, high], axis) => {
      const decimals = Math.min(Math.max(Math.ceil(Math.log10(300 / (high - low))), 0), 20);
      const i = scene.shown[axis];
      return String(Math.min(Math.max(Number(point[axis].toFixed(decimals)), scene.lower[i]), scene.upper[i]));
    });
    this.controls.setStart(scene.shown, texts);
    this.iteration = Infinity;
    this.solve(view);
    this.saveLink();
  }
}
