export { createViewtide, type Viewtide, type ViewtideOptions } from './app/create-viewtide.js';
export type { Config } from './config/config.js';
export { claim, defineConfig, sql } from './config/define.js';
