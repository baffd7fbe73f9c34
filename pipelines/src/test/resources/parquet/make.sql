-- DuckDB makes the files beside this one from these statements.
-- second-version-pages.parquet comes from hyparquet-writer, since DuckDB writes no such pages.
CREATE TABLE typed AS SELECT
  'Zoë' AS k, TIMESTAMPTZ '2024-05-01 12:00:00.000123+02' AS t, -12.50::DECIMAL(9,2) AS v,
  TIMESTAMP '2024-05-01 10:00:00' AS wall, TIMESTAMP_NS '1969-12-31 23:59:59.999999999' AS fine,
  DATE '2024-02-29' AS day, TIME '10:00:00' AS clock, 12345678901234567890.123::DECIMAL(30,3) AS wide,
  18446744073709551615::UBIGINT AS big, 0.1::FLOAT AS small, 'NaN'::DOUBLE AS nan, true AS flag,
  NULL::VARCHAR AS missing, '\xFF\x00'::BLOB AS raw, '00000000-0000-0001-0000-000000000002'::UUID AS id,
  {'name': 'ann', 'tags': ['a', NULL]} AS person, [{'n': 1}, {'n': 2}] AS items, []::INT[] AS none,
  MAP {'x': 1} AS counts;
COPY typed TO 'typed.parquet';
CREATE TABLE many AS SELECT 'k' || (i % 3) AS k, make_timestamp((1714557600 + i) * 1000000) AS t, i % 7 AS v FROM range(2100) r(i);
COPY many TO 'snappy.parquet' (COMPRESSION snappy, PARQUET_VERSION v2, ROW_GROUP_SIZE 2048);
COPY many TO 'zstd.parquet' (COMPRESSION zstd, PARQUET_VERSION v2, ROW_GROUP_SIZE 2048);
COPY many TO 'lz4.parquet' (COMPRESSION lz4_raw, PARQUET_VERSION v2, ROW_GROUP_SIZE 2048);
COPY many TO 'uncompressed.parquet' (COMPRESSION uncompressed, PARQUET_VERSION v2, ROW_GROUP_SIZE 2048);
-- Only this way does DuckDB keep a short last row group apart.
SET threads = 1;
SET preserve_insertion_order = false;
COPY many TO 'gzip.parquet' (COMPRESSION gzip, ROW_GROUP_SIZE 2048);
-- Three row groups, with every hundredth row behind and one without a key.
COPY (SELECT CASE WHEN i <> 2500 THEN 'k' || (i % 3) END AS k, 'row ' || i AS note,
  make_timestamp((1714557600 + i - CASE WHEN i % 100 = 99 THEN 50 ELSE 0 END) * 1000000) AS t FROM range(5000) r(i))
  TO 'shuffled.parquet' (COMPRESSION zstd, ROW_GROUP_SIZE 2048);
