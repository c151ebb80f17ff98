import { Explorer } from './explorer.js';
import { TimingPanel } from './timing-panel.js';

new Explorer().start();
new TimingPanel().start();
