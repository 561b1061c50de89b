import { readSchema, schemaSql } from './schema-sql.js';

console.log((await schemaSql(await readSchema())).trim());
