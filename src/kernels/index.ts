export type { BackendName } from './backend.js';
export { type BackendOptions, backends, init } from './select.js';
export { startThreads, stopThreads } from './threads/threads.js';
