import type pg from 'pg';

// A column's position is left out: one that a later migration adds comes last, wherever the schema lists it.
const CATALOGUE = `
  WITH relation AS (
    SELECT oid, relname, relkind FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relname <> '_prisma_migrations'
  )
  SELECT format('table %s', relname) AS line FROM relation WHERE relkind IN ('r', 'p')
  UNION ALL
  SELECT concat_ws(' ',
    format('column %s.%s', relname, attname),
    format_type(atttypid, atttypmod),
    'COLLATE ' || nullif(attcollation, 0)::regcollation,
    CASE WHEN attnotnull THEN 'NOT NULL' END,
    CASE WHEN attidentity <> '' THEN 'IDENTITY' END,
    CASE WHEN attgenerated <> '' THEN 'GENERATED ' ELSE 'DEFAULT ' END || pg_get_expr(adbin, adrelid))
  FROM relation
  JOIN pg_attribute ON attrelid = relation.oid AND attnum > 0 AND NOT attisdropped
  LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE relkind IN ('r', 'p')
  UNION ALL
  SELECT format('constraint %s.%s %s', relname, conname, pg_get_constraintdef(pg_constraint.oid))
  FROM relation JOIN pg_constraint ON conrelid = relation.oid
  UNION ALL
  SELECT format('index %s', pg_get_indexdef(indexrelid))
  FROM relation JOIN pg_index ON indrelid = relation.oid
  UNION ALL
  SELECT format('sequence %s %s', relname, format_type(seqtypid, NULL))
  FROM relation JOIN pg_sequence ON seqrelid = relation.oid
  UNION ALL
  SELECT format('enum %s (%s)', typname, string_agg(enumlabel, ', ' ORDER BY enumsortorder))
  FROM pg_type JOIN pg_enum ON enumtypid = pg_type.oid
  WHERE typnamespace = 'public'::regnamespace
  GROUP BY typname
  ORDER BY line`;

/** Describes a database's structure, one fact a line. */
export async function readCatalogue(pool: pg.Pool): Promise<string[]> {
  const { rows } = await pool.query<{ line: string }>(CATALOGUE);
  return rows.map(({ line }) => line);
}
