import { behaviourSuite } from '../behaviour/suite.js';
import { risingwave } from './target.js';

behaviourSuite(risingwave);
