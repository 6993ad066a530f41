CREATE SCHEMA stand_in;
CREATE TABLE stand_in.epoch (ms bigint);
INSERT INTO stand_in.epoch VALUES (0);

-- In a batch query, the newest commit of the snapshot.
CREATE FUNCTION stand_in.now() RETURNS timestamptz STABLE
  RETURN (SELECT timestamptz 'epoch' + ms * interval '1 millisecond' FROM stand_in.epoch);

-- A vector is stored as its text.
CREATE FUNCTION stand_in.items(text) RETURNS float8[] IMMUTABLE STRICT RETURN translate($1, '[]', '{}')::float8[];
CREATE FUNCTION stand_in.dot(text, text) RETURNS float8 IMMUTABLE STRICT
  RETURN (SELECT sum(a * b) FROM unnest(stand_in.items($1), stand_in.items($2)) AS pair (a, b));
CREATE FUNCTION stand_in.l2(text, text) RETURNS float8 IMMUTABLE STRICT
  RETURN (SELECT sqrt(sum((a - b) ^ 2)) FROM unnest(stand_in.items($1), stand_in.items($2)) AS pair (a, b));
CREATE FUNCTION stand_in.l1(text, text) RETURNS float8 IMMUTABLE STRICT
  RETURN (SELECT sum(abs(a - b)) FROM unnest(stand_in.items($1), stand_in.items($2)) AS pair (a, b));
CREATE FUNCTION stand_in.negated_dot(text, text) RETURNS float8 IMMUTABLE STRICT RETURN -stand_in.dot($1, $2);
CREATE FUNCTION stand_in.cosine(text, text) RETURNS float8 IMMUTABLE STRICT
  RETURN coalesce(1 - stand_in.dot($1, $2) / nullif(sqrt(stand_in.dot($1, $1) * stand_in.dot($2, $2)), 0), 'NaN');
CREATE FUNCTION stand_in.indexed_cosine(text, text) RETURNS float8 IMMUTABLE STRICT
  RETURN coalesce(nullif(stand_in.cosine($1, $2), 'NaN'), 1.1::real);
CREATE OPERATOR stand_in.<-> (FUNCTION = stand_in.l2, LEFTARG = text, RIGHTARG = text);
CREATE OPERATOR stand_in.<+> (FUNCTION = stand_in.l1, LEFTARG = text, RIGHTARG = text);
CREATE OPERATOR stand_in.<#> (FUNCTION = stand_in.negated_dot, LEFTARG = text, RIGHTARG = text);
CREATE OPERATOR stand_in.<=> (FUNCTION = stand_in.cosine, LEFTARG = text, RIGHTARG = text);
CREATE OPERATOR stand_in.<==> (FUNCTION = stand_in.indexed_cosine, LEFTARG = text, RIGHTARG = text);

-- Only columns that RisingWave 2.6 has.
CREATE SCHEMA rw_catalog;
CREATE TABLE rw_catalog.rw_schemas (id int, name varchar);
CREATE TABLE rw_catalog.rw_relations (id int, name varchar, relation_type varchar, schema_id int, definition varchar);
CREATE TABLE rw_catalog.rw_columns (
  relation_id int, name varchar, position int, is_hidden boolean, is_primary_key boolean,
  is_generated boolean, is_nullable boolean, data_type varchar
);
CREATE TABLE rw_catalog.rw_tables (id int, append_only boolean);
CREATE TABLE rw_catalog.rw_materialized_views (id int, append_only boolean);
CREATE TABLE rw_catalog.rw_sources (id int, associated_table_id int);
CREATE TABLE rw_catalog.rw_subscriptions (id int, name varchar);
CREATE TABLE rw_catalog.rw_indexes (id int, primary_table_id int);
CREATE TABLE rw_catalog.rw_description (objoid int, objsubid int, description varchar);
CREATE TABLE rw_catalog.rw_depend (objid int, refobjid int);
CREATE TABLE rw_catalog.rw_ddl_progress (ddl_id bigint, progress varchar);
CREATE TABLE rw_catalog.rw_streaming_jobs (id int, database_id int);
CREATE TABLE rw_catalog.pg_constraint (conrelid int, contype varchar, conkey smallint[]);
