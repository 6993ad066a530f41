import { Command } from 'commander';
import { packageVersion } from '../support/version.js';
import { printNotice } from './output.js';

/** Each command's file is loaded only when it runs. */
type Load = () => Promise<{ run(flags: never): Promise<void> | void }>;

export function createProgram(): Command {
  const program = new Command('viewtide')
    .description('Point it at a database and get a live GraphQL API.')
    .option('--config <file>', 'config file (default: viewtide.config.* here, if there is one)')
    .option('--database <url>', 'database address (default: DATABASE_URL, the config, or the embedded one)')
    .option(
      '--schema <name>',
      'schema to serve; repeatable (default: public)',
      (name, names: string[] = []) => [...names, name],
    )
    .option('--port <number>', 'port to listen on (default: PORT, the config, or 4000)')
    .option('--host <host>', 'address to listen on (default: HOST, the config, or 127.0.0.1)')
    .option('--json', 'print the result as JSON')
    .version(packageVersion(), '--version', 'print the version')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text) => printNotice(`${text.trimEnd()}\nRun "viewtide --help" for usage.`),
    })
    .exitOverride();

  const add = (name: string, description: string, load: Load): Command =>
    program
      .command(name)
      .description(description)
      .action(async (_, command: Command) => (await load()).run(command.optsWithGlobals() as never));

  add('init', 'write a starter config', () => import('./commands/init.js'));
  add('dev', 'push, then serve with GraphiQL, reloading on changes', () => import('./commands/dev.js'));
  add(
    'push',
    'make the database match the config, and install change capture',
    () => import('./commands/push.js'),
  )
    .option('--dry-run', 'print the plan and change nothing')
    .option('--allow-drop', 'allow steps that lose data');
  add(
    'serve',
    'run the production server, which changes no schema',
    () => import('./commands/serve.js'),
  ).option('--workers <number>', 'processes to serve with, on a database server (default: 1)');
  add(
    'generate',
    'write the SDL, the scalar map and client cache settings',
    () => import('./commands/generate.js'),
  )
    .option('--out <folder>', 'where to write', 'schema')
    .option('--check', 'write nothing, and fail if the files are out of date');
  add(
    'status',
    'show what is served, how it is kept live, and what was skipped',
    () => import('./commands/status.js'),
  );
  add('mcp', 'serve agents over MCP on standard input and output', () => import('./commands/mcp.js'));
  add(
    'uninstall',
    'remove what Viewtide added; your tables and rows stay',
    () => import('./commands/uninstall.js'),
  );
  return program;
}
