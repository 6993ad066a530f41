const base = (name, sql = name) => ({ name, sql, comparison: 'order' });

export const scalar = (family, name = family) => ({ kind: 'scalar', family, ...base(name) });
export const vector = (dimensions, name = 'vector') => ({ kind: 'vector', dimensions, ...base(name) });
export const enumOf = (name, labels) => ({ kind: 'enum', labels, ...base(name) });
export const arrayOf = (element) => ({
  kind: 'array',
  element,
  ...base(`_${element.name}`, `${element.sql}[]`),
});
export const composite = (name, fields) => ({
  kind: 'composite',
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
  ...base(name),
});

export const types = {
  int2: scalar('int', 'int2'),
  int4: scalar('int', 'int4'),
  int8: scalar('bigint', 'int8'),
  float4: scalar('float', 'float4'),
  float8: scalar('float', 'float8'),
  bool: scalar('boolean', 'bool'),
  inet: scalar('other', 'inet'),
  box: scalar('other', 'box'),
  mood: enumOf('mood', ['in progress', 'NULL', '2fa', '完成', '', '"a,b"']),
  ...Object.fromEntries(
    'text numeric timestamptz timestamp date time interval uuid json jsonb bytea'
      .split(' ')
      .map((family) => [family, scalar(family)]),
  ),
};

export const createMood = `CREATE TYPE mood AS ENUM (${types.mood.labels.map((label) => `'${label}'`)})`;
