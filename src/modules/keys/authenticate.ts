import type { Caller } from '../../api/context.js';
import { type Database, writeIfAble } from '../../db/client.js';
import { digestOf } from '../../db/sha256.js';
import { prepared } from '../../db/prepared.js';
import { sql } from '../../db/sql.js';
import type { KeyTerms } from './input.js';

export interface AccessSettings {
  adminToken: string | undefined;
  publicReads: boolean;
}

// Use is recorded once a minute at most, so that reading does not mean writing.
const IS_DUE = sql`coalesce(last_used_at < now() - interval '1 minute', TRUE)`;

// Expiry goes by the database's clock, on which all processes agree.
const KEY_BY_DIGEST = prepared(sql`
  SELECT scope, name, suites, expires_at AS "expiresAt", expires_at <= now() AS "hasExpired", ${IS_DUE} AS "isDue"
  FROM api_key WHERE digest = $1 AND is_active`);

/** Who sent this Authorization header. Keys are never cached, so a revocation holds at once, in every process. */
export async function authenticate(
  db: Database,
  { adminToken, publicReads }: AccessSettings,
  authorization: string | undefined,
): Promise<Caller> {
  const bearer = /^bearer(?:\s+(.*))?$/i.exec(authorization?.trim() ?? '');
  if (!bearer) return { scope: publicReads ? 'read' : null, token: 'absent' };

  if (!bearer[1]) return { scope: null, token: 'empty' };

  // Digests are compared, so the time taken says nothing about a token.
  const digest = digestOf(bearer[1]);
  if (adminToken && digest === digestOf(adminToken))
    return { scope: 'admin', token: 'valid', keyName: 'LNTQ_ADMIN_TOKEN' };

  const [key] = await db.lookUp<KeyTerms & { isDue: boolean; hasExpired: boolean | null }>({
    ...KEY_BY_DIGEST,
    values: [digest],
  });
  if (!key) return { scope: null, token: 'invalid' };
  const { scope, name, suites, expiresAt } = key;
  const holder = { keyName: name, ...(expiresAt && { expiresAt }) };
  if (key.hasExpired) return { ...holder, scope: null, token: 'invalid' };

  if (key.isDue)
    await writeIfAble(
      db,
      sql`UPDATE api_key SET last_used_at = now() WHERE digest = ${digest} AND ${IS_DUE}`,
    );
  const limits = suites.length > 0 && { ownSuites: suites, ...(!publicReads && { visibleSuites: suites }) };
  return { ...holder, ...limits, scope, token: 'valid' };
}
