// Each folder of src/ and the folders that it may import, besides support/.
const mayImport = {
  support: [],
  config: [],
  catalog: ['config'],
  values: ['catalog'],
  plan: ['config', 'catalog', 'values'],
  access: ['config', 'catalog', 'values', 'plan'],
  sql: ['catalog', 'values', 'plan'],
  engine: ['config', 'catalog', 'values', 'plan', 'sql'],
  sync: ['config', 'catalog', 'engine'],
  live: ['catalog', 'values', 'plan', 'engine'],
  graphql: ['config', 'catalog', 'values', 'plan', 'access', 'engine', 'live'],
  server: ['config', 'catalog', 'values', 'plan', 'access', 'engine', 'live', 'graphql'],
  app: ['config', 'catalog', 'access', 'engine', 'sync', 'live', 'graphql', 'server'],
  cli: ['config', 'catalog', 'access', 'engine', 'sync', 'graphql', 'server', 'app'],
};

module.exports = {
  forbidden: [
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `${folder}-imports-one-way`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: `^src/(${[folder, 'support', ...allowed].join('|')})/` },
    })),
    {
      name: 'only-the-engine-knows-the-database',
      severity: 'error',
      from: { pathNot: '^src/engine/' },
      to: { path: '^src/engine/[^/]+/' },
    },
    {
      name: 'client-is-browser-safe',
      severity: 'error',
      from: { path: '^src/client/' },
      to: { path: '^src/', pathNot: '^src/client/' },
    },
  ],
  options: { parser: 'swc', doNotFollow: { path: 'node_modules' }, includeOnly: '^src/' },
};
