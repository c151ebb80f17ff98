export { packPanels, unpackPanels } from './panels';
export { multiplyPlain } from './plain';
export { multiplyPanels } from './product';
