// The only file that knows how each host starts a worker.
import { nodeModule } from './node-modules.js';

/** All that a worker needs. */
interface Assignment {
  readonly modules: readonly WebAssembly.Module[];
  readonly memory: WebAssembly.Memory;
  readonly index: number;
  readonly generation: number;
}

interface WorkerEvents {
  onReady(): void;
  /** It has failed to start, or has stopped. This may be called more than once. */
  onEnd(): void;
}

/** Ends a worker. */
export type Terminate = () => unknown;

/** The address space for a worker's JavaScript, which is a few lines. Node's default is 512 MB. */
const CODE_RANGE_MB = 16;

/**
 * A worker's whole program. Its `doChore` is empty, since only the calling thread has chores. It is text, which no
 * bundler or coverage tool rewrites.
 */
const SERVE = `({ modules, memory, index, generation }, port) => {
  const imports = { env: { memory }, scheduler: { now: () => performance.now(), doChore() {} } };
  const builds = modules.map((module) => new WebAssembly.Instance(module, imports).exports);
  for (const build of builds) build.join(index, generation, true);
  port.postMessage('ready');
  const { awaitTask, currentBuild } = builds[0];
  for (let task = awaitTask(); task >= 0; task = awaitTask()) builds[currentBuild()].perform(task);
}`;

export function countCores(): number {
  return globalThis.navigator?.hardwareConcurrency ?? nodeModule('node:os')?.availableParallelism() ?? 1;
}

/** Whether this host has workers that can be handed a shared memory. */
export function hasWorkers(): boolean {
  return nodeModule('node:worker_threads') !== undefined || (typeof Worker === 'function' && crossOriginIsolated);
}

function startWebWorker(assignment: Assignment, { onReady, onEnd }: WorkerEvents): Terminate {
  const source = `onmessage = ({ data }) => (${SERVE})(data, self);`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  let worker: Worker | undefined;
  const terminate = (): void => {
    worker?.terminate();
    URL.revokeObjectURL(url);
  };
  try {
    worker = new Worker(url);
    worker.onmessage = onReady;
    worker.onerror = (event) => {
      event.preventDefault();
      onEnd();
    };
    worker.postMessage(assignment);
  } catch (error) {
    terminate();
    throw error;
  }
  return terminate;
}

/** Throws, or calls `onEnd` later, where the host refuses. The worker does not keep the process alive. */
export function startWorker(assignment: Assignment, events: WorkerEvents): Terminate {
  const threads = nodeModule('node:worker_threads');
  if (!threads) return startWebWorker(assignment, events);
  const source = `const { workerData, parentPort } = process.getBuiltinModule('node:worker_threads');
    (${SERVE})(workerData, parentPort);`;
  // The process's flags, and the preloads in NODE_OPTIONS, are for its own script.
  const worker = new threads.Worker(source, {
    eval: true,
    execArgv: [],
    env: {},
    workerData: assignment,
    resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
  });
  worker.on('message', events.onReady);
  worker.on('error', events.onEnd);
  worker.on('exit', events.onEnd);
  worker.unref();
  return () => worker.terminate();
}
