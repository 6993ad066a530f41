import { fileURLToPath } from 'node:url';
import { serveExample } from '../serve-example.js';
import { play, seed } from './game.js';
import config from './viewtide.config.js';

await serveExample({
  name: 'the leaderboard',
  folder: fileURLToPath(new URL('.', import.meta.url)),
  config,
  port: 4000,
  seed,
  write: play,
});
