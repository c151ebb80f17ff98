export { packPanels, unpackPanels } from './panels';
export { multiplyPanels } from './product';
