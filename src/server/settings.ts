import { SetupError } from '../db/setup-error.js';
import { quote } from '../formats/format-error.js';
import { readDailyTime } from '../modules/digest/daily-time.js';
import { WEBHOOK_FORMATS } from '../modules/events/bodies.js';

interface Setting<T> {
  env: string;
  /** As Commander takes it. A secret has none, as it would show in the list of processes. */
  flag?: string;
  description: string;
  byDefault?: string;
  expected: string;
  /** Gives nothing for a value that will not do. */
  read: (text: string) => T | undefined;
  /** Keeps a bad value out of the message. */
  isSecret?: boolean;
}

const anyText = { expected: 'not empty', read: (text: string) => text || undefined };

function wholeNumber(min: number, max: number): Pick<Setting<number>, 'expected' | 'read'> {
  return {
    expected: `a whole number from ${min} to ${max}`,
    read: (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  };
}

function readSwitch(text: string): boolean | undefined {
  if (/^(true|1|yes|on)$/i.test(text)) return true;
  return /^(false|0|no|off)$/i.test(text) ? false : undefined;
}

function readWebAddress(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

/** Without a slash at the end, so that a page's path can follow it. */
function readPublicUrl(text: string): string | undefined {
  const url = readWebAddress(text);
  if (!url || url.href !== url.origin + url.pathname) return undefined;
  return url.href.replace(/\/+$/, '');
}

const LOG_LEVELS = ['info', 'warn', 'error', 'silent'] as const;
const ROLES = ['api', 'worker', 'all'] as const;

export const SETTINGS = {
  port: {
    env: 'LNTQ_PORT',
    flag: '--port <number>',
    description: 'the port to listen on; 0 takes a free one',
    byDefault: '8000',
    ...wholeNumber(0, 65_535),
  },
  host: {
    env: 'LNTQ_HOST',
    flag: '--host <address>',
    description: 'the address to listen on',
    byDefault: '127.0.0.1',
    ...anyText,
  },
  dataDir: {
    env: 'LNTQ_DATA_DIR',
    flag: '--data-dir <folder>',
    description: 'where the embedded PostgreSQL keeps its data',
    byDefault: '.lntq',
    ...anyText,
  },
  databaseUrl: {
    env: 'LNTQ_DATABASE_URL',
    flag: '--database-url <url>',
    description: 'an external PostgreSQL, 15 or later, in place of the embedded one',
    expected: 'a URL such as postgresql://USER:PASSWORD@HOST/DATABASE',
    read: (text: string) => (/^postgres(ql)?:\/\//.test(text) ? text : undefined),
    isSecret: true,
  },
  poolSize: {
    env: 'LNTQ_POOL_SIZE',
    flag: '--pool-size <number>',
    description: 'how many database connections requests share',
    byDefault: '10',
    ...wholeNumber(1, 1000),
  },
  schemas: {
    env: 'LNTQ_SCHEMAS',
    flag: '--schemas <folder>',
    description: 'a folder of suite files, which win over the built-in ones',
    ...anyText,
  },
  publicReads: {
    env: 'LNTQ_PUBLIC_READS',
    flag: '--public-reads',
    description: 'let requests without a key read',
    byDefault: 'false',
    expected: 'true or false',
    read: readSwitch,
  },
  demo: {
    env: 'LNTQ_DEMO',
    flag: '--demo',
    description: 'add a suite of generated history to look at',
    byDefault: 'false',
    expected: 'true or false',
    read: readSwitch,
  },
  maxReportMib: {
    env: 'LNTQ_MAX_REPORT_MIB',
    flag: '--max-report-mib <number>',
    description: 'the size limit of a report, unzipped, in MiB',
    byDefault: '128',
    // A report is read as one string, and those end at 512 MiB.
    ...wholeNumber(1, 500),
  },
  trashDays: {
    env: 'LNTQ_TRASH_DAYS',
    flag: '--trash-days <days>',
    description: 'how long a replaced or deleted run can be restored; 0 keeps none',
    byDefault: '30',
    ...wholeNumber(0, 36_500),
  },
  statementTimeout: {
    env: 'LNTQ_STATEMENT_TIMEOUT',
    flag: '--statement-timeout <seconds>',
    description: 'how long a query that reads may run; 0 for no limit',
    byDefault: '30',
    ...wholeNumber(0, 86_400),
  },
  clientTimeout: {
    env: 'LNTQ_CLIENT_TIMEOUT',
    flag: '--client-timeout <seconds>',
    description: 'how long a client may stall in sending or reading before it is dropped',
    byDefault: '60',
    ...wholeNumber(1, 86_400),
  },
  logLevel: {
    env: 'LNTQ_LOG_LEVEL',
    flag: '--log-level <level>',
    description: 'info, which logs each request, warn, error or silent; warn on a terminal, and else info',
    expected: 'info, warn, error or silent',
    read: (text: string) => LOG_LEVELS.find((level) => level === text),
  },
  role: {
    env: 'LNTQ_ROLE',
    flag: '--role <role>',
    description: 'api to serve requests, worker to run background jobs, or all',
    byDefault: 'all',
    expected: 'api, worker or all',
    read: (text: string) => ROLES.find((role) => role === text),
  },
  publicUrl: {
    env: 'LNTQ_PUBLIC_URL',
    flag: '--public-url <url>',
    description: "the address at which people reach the pages, for the webhook's links",
    expected: 'an http or https URL without a user, a query or a fragment',
    read: readPublicUrl,
    isSecret: true,
  },
  webhookFormat: {
    env: 'LNTQ_WEBHOOK_FORMAT',
    flag: '--webhook-format <format>',
    description: `what the webhook's receiver takes: ${WEBHOOK_FORMATS.join(', ')}; by default its address tells`,
    expected: `one of ${WEBHOOK_FORMATS.join(', ')}`,
    read: (text: string) => WEBHOOK_FORMATS.find((format) => format === text.toLowerCase()),
  },
  digestAt: {
    env: 'LNTQ_DIGEST_AT',
    flag: '--digest-at <time>',
    description: 'when to post the digest to the webhook each day, in UTC unless a zone follows',
    expected: "a time such as 08:00 or '08:00 Europe/Berlin'",
    read: readDailyTime,
  },
  adminToken: {
    env: 'LNTQ_ADMIN_TOKEN',
    description: 'a token with the admin scope, which is not stored',
    expected: 'ASCII without spaces, as it goes in a header',
    read: (text: string) => (/^[!-~]+$/.test(text) ? text : undefined),
    isSecret: true,
  },
  webhookUrl: {
    env: 'LNTQ_WEBHOOK_URL',
    description: 'the address to which each newly detected regression is posted',
    expected: 'an http or https URL',
    read: readWebAddress,
    isSecret: true,
  },
  webhookSecret: {
    env: 'LNTQ_WEBHOOK_SECRET',
    description: 'the key with which those posts are signed',
    ...anyText,
    isSecret: true,
  },
} satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SETTINGS;

export type Settings = {
  [Name in SettingName]:
    | NonNullable<ReturnType<(typeof SETTINGS)[Name]['read']>>
    | ((typeof SETTINGS)[Name] extends { byDefault: string } ? never : undefined);
};

export type Flags = Partial<Record<SettingName, string | boolean>>;

export function settingNamed(name: SettingName): Setting<unknown> {
  return SETTINGS[name];
}

/** A flag wins over its environment variable. An empty variable counts as unset. */
export function readSettings<Name extends SettingName>(
  names: readonly Name[],
  flags: Flags,
  env: NodeJS.ProcessEnv,
): Pick<Settings, Name> {
  if (flags.dataDir && flags.databaseUrl)
    throw new SetupError('--data-dir and --database-url name two databases; give one.');
  const entries = names.map((name) => {
    // The flag asks for the embedded database, whatever the environment holds.
    if (name === 'databaseUrl' && flags.dataDir) return [name, undefined];
    const setting = settingNamed(name);
    const fromEnv = env[setting.env]?.trim();
    const text = flags[name]?.toString() ?? (fromEnv === '' ? undefined : fromEnv) ?? setting.byDefault;
    if (text === undefined) return [name, undefined];

    const value = setting.read(text);
    if (value !== undefined) return [name, value];
    const source = name in flags ? setting.flag?.split(' ')[0] : setting.env;
    const found = setting.isSecret ? '' : `, but is ${quote(text)}`;
    throw new SetupError(`${String(source)} must be ${setting.expected}${found}.`);
  });
  return Object.fromEntries(entries) as Pick<Settings, Name>;
}
