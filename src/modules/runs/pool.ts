import { sql, type Sql } from '../../db/sql.js';

/**
 * The assignments that add the samples of the row `later` to those of the row `first`, as if one report had listed
 * both under one name. The lists are padded, so that each value stays beside its status.
 */
export function pooledSamples(first: Sql, later: Sql): Sql {
  // A test that measured nothing has one empty sample, which gives way to any other.
  const countOf = (row: Sql): Sql => sql`CASE WHEN ${row}.metrics = '{}' THEN 0 ELSE ${row}.sample_count END`;
  const list = sql`coalesce(${first}.metrics -> key, '[]')`;
  const gap = sql`to_jsonb(array_fill(NULL::int, ARRAY[${countOf(first)} - jsonb_array_length(${list})]))`;
  return sql`
    sample_count = greatest(1, ${countOf(first)} + ${countOf(later)}),
    metrics = ${first}.metrics || (
      SELECT coalesce(jsonb_object_agg(key, ${list} || ${gap} || value), '{}') FROM jsonb_each(${later}.metrics))`;
}
