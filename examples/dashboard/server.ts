import { fileURLToPath } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { serveExample } from '../serve-example.js';
import { signIn } from './sign-in.js';
import { seed, sendTraffic } from './traffic.js';
import config from './viewtide.config.js';

await serveExample({
  name: 'the usage dashboard',
  folder: fileURLToPath(new URL('.', import.meta.url)),
  config,
  port: 4001,
  plugins: [vue(), signIn],
  seed,
  write: sendTraffic,
});
