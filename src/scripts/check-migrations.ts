import { findDrift } from './drift.js';
import { readSchema } from './schema-sql.js';

const drift = await findDrift(await readSchema());
if (drift.length === 0) {
  console.log('The migrations match prisma/schema.prisma.');
} else {
  console.error(`The migrations do not build what prisma/schema.prisma describes:\n  ${drift.join('\n  ')}`);
  console.error('Add a migration; "npm run -s schema-sql" prints the SQL for the whole schema.');
  process.exitCode = 1;
}
