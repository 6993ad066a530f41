import { embedded } from '../support/targets.js';
import { behaviourSuite } from './suite.js';

behaviourSuite(embedded);
