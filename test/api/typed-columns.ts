export const typesSql = String.raw`
  create type mood as enum ('in progress', 'in-progress', '2fa', 'true', '完成', '');
  create domain positive as bigint check (value > 0);
  create domain moods as mood[];
  create type stop as ("at" timestamptz, "the mood" mood, codes positive[], note text);
  create domain known_stop as stop;
  create type route as (stops stop[], last known_stop, extra jsonb)`;

const stopFields = '{ at the_mood codes note }';
const stop = {
  at: '2026-03-08T08:30:00.000001Z',
  the_mood: 'in_progress_2',
  codes: ['9007199254740993', null],
  note: 'a "b", (c) \\',
};
const stopSql = String.raw`row('2026-03-08 02:30:00.000001-06', 'in-progress', '{9007199254740993,NULL}', 'a "b", (c) \')::stop`;
const blankStop = { at: null, the_mood: null, codes: null, note: '' };

/** A column's SQL type, a value as SQL, the same value as JSON, and the selection that an object type needs. */
export const typedColumns = [
  ['smallint', '-32768', -32768],
  ['integer', '2147483647', 2147483647],
  ['real', '0.1', 0.1],
  ['double precision', '0.30000000000000004', 0.30000000000000004],
  ['text', String.raw`E'"é\\ \n😀'''`, `"é\\ \n😀'`],
  ['char(3)', `'a'`, 'a  '],
  ['boolean', 'false', false],
  ['bigint', '9007199254740993', '9007199254740993'],
  ['numeric', '12345678901234567890.123456789', '12345678901234567890.123456789'],
  ['numeric(5,2)', '1.5', '1.50'],
  ['numeric', `'NaN'`, 'NaN'],
  ['timestamptz', `'2026-03-08 02:30:00.123456-06'`, '2026-03-08T08:30:00.123456Z'],
  ['timestamptz', `'infinity'`, 'infinity'],
  ['timestamptz', `'1800-01-02 03:04:05+00'`, '1800-01-02T03:04:05Z'],
  ['timestamp', `'2026-03-08 02:30'`, '2026-03-08T02:30:00'],
  ['timestamp', `'-infinity'`, '-infinity'],
  ['date', `'2026-03-08'`, '2026-03-08'],
  ['date', `'0044-03-15 BC'`, '-000043-03-15'],
  ['time', `'23:59:59.999999'`, '23:59:59.999999'],
  ['interval', `'P-1Y2DT-3.5S'`, 'P-1Y2DT-3.5S'],
  ['uuid', `'123E4567-E89B-12D3-A456-426614174000'`, '123e4567-e89b-12d3-a456-426614174000'],
  ['json', `'{"b": [1, null], "a": "x"}'`, { b: [1, null], a: 'x' }],
  ['jsonb', `'"text"'`, 'text'],
  ['jsonb', `'[[1], {"constructor": false}]'`, [[1], { constructor: false }]],
  ['bytea', String.raw`'\x00ff5c'`, '\\x00ff5c'],
  ['inet', `'192.0.2.1/24'`, '192.0.2.1/24'],
  ['int4range', `'[1,5]'`, '[1,6)'],
  ['tstzrange', `'[2026-03-08 02:30:00.5-06,)'`, '["2026-03-08 08:30:00.5+00",)'],
  ['point', `'(1.5,2)'`, '(1.5,2)'],
  ['bit(3)', `'101'`, '101'],
  ['tsvector', `'b a'`, `'a' 'b'`],
  ['mood', `''`, '_empty'],
  ['positive', '9007199254740993', '9007199254740993'],
  ['bigint[]', `'{9007199254740992,9007199254740993,NULL}'`, ['9007199254740992', '9007199254740993', null]],
  ['numeric[]', `'{12345678901234567890.123456789}'`, ['12345678901234567890.123456789']],
  ['text[]', `array['', 'NULL', null, '{a,"b"}']`, ['', 'NULL', null, '{a,"b"}']],
  ['int[]', `'{}'`, []],
  ['jsonb[]', `array['[1]', '{"a": 1}']::jsonb[]`, [[1], { a: 1 }]],
  ['timestamptz[]', `array['2026-03-08 02:30+00']::timestamptz[]`, ['2026-03-08T02:30:00Z']],
  ['moods', `'{2fa,true,完成}'`, ['_2fa', 'true_', 'u5b8c_u6210']],
  ['moods[]', `array['{2fa}'::moods, '{true,""}'::moods]`, [['_2fa'], ['true_', '_empty']]],
  ['stop', stopSql, stop, stopFields],
  ['known_stop[]', `array[${stopSql}, null]`, [stop, null], stopFields],
  [
    'route',
    `row(array[${stopSql}], row(null, null, null, '')::stop, '{"a": "\\""}')::route`,
    { stops: [stop], last: blankStop, extra: { a: '"' } },
    `{ stops ${stopFields} last ${stopFields} extra }`,
  ],
].map(([type, sql, json, selection = ''], index) => ({ name: `c${index}`, type, sql, json, selection }));
