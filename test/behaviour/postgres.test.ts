import { postgres } from '../support/targets.js';
import { behaviourSuite } from './suite.js';

behaviourSuite(postgres);
