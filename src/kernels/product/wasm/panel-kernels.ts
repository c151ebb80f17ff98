import { PANELS_BYTES } from '../../runtime/bytes.generated.js';
import type { Family } from '../../runtime/family.js';

export const PANELS: Family<PanelKernels> = PANELS_BYTES;

type Shape = [lanes: number, depth: number, laneStep: number, depthStep: number];

/** The exports of assembly/panels/, which documents them. Pointers are in bytes. */
export type PanelKernels = {
  packPanels(M: number, stride: number, plain: number, ...rest: [...Shape, factor: number]): void;
  unpackPanels(M: number, stride: number, plain: number, ...shape: Shape): number;
};
