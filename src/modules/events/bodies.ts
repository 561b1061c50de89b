// What each kind of receiver takes. The chat services get only fields that they document, as some refuse any other.
import { type Line, type Markup, type Part, swapBrackets, tame, writeLines } from './chat-text.js';

export const WEBHOOK_FORMATS = ['json', 'slack', 'discord', 'teams', 'google-chat'] as const;

export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

export interface Message {
  event: string;
  /** The same at every attempt. */
  deliveryId: string;
  /** The text, with at most this many items in each of its lists. The first line is its heading. */
  lines: (itemCount: number) => Line[];
  /** The fields that only the `json` format has. */
  details: object;
}

const MOST_ITEMS = 3;
const DISCORD_CHARACTERS = 2000;
// Slack advises this for `text`. At up to 3 bytes each, it is also within Google Chat's 32,000 bytes.
const CHAT_CHARACTERS = 4000;
// Teams allows 28 KB, and a workflow adds to the card.
const TEAMS_BYTES = 20_000;
const SUPPRESS_EMBEDS = 4;

const ADDRESSES: [WebhookFormat, RegExp][] = [
  ['slack', /^hooks\.slack(-gov)?\.com\/services\//],
  // Not with `/slack` at the end, where Discord takes another body.
  ['discord', /^(\w+\.)?discord(app)?\.com\/api\/(v\d+\/)?webhooks\/[^/]+\/[^/]+\/?$/],
  ['teams', /^[^/]+\.(logic\.azure\.com|api\.powerplatform\.com|webhook\.office\.com)\//],
  ['google-chat', /^chat\.googleapis\.com\//],
];

export function formatAt({ hostname, pathname }: URL): WebhookFormat {
  return ADDRESSES.find(([, pattern]) => pattern.test(hostname + pathname))?.[0] ?? 'json';
}

const escapeForSlack = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

const PLAIN: Markup = { escape: swapBrackets, link: (_label, url) => url };
const SLACK: Markup = { escape: escapeForSlack, link: (label, url) => `<${escapeForSlack(url)}|${label}>` };
const DISCORD: Markup = { escape: swapBrackets, link: (label, url) => `[${label}](${url})` };
const GOOGLE_CHAT: Markup = { escape: swapBrackets, link: (label, url) => `<${url}|${label}>` };

/** Shortens the message's lists until it fits. Its other lines are few and short enough to fit anywhere. */
function fitted<Body>(message: Message, write: (lines: Line[]) => Body, fits: (body: Body) => boolean): Body {
  for (let itemCount = MOST_ITEMS; ; itemCount--) {
    const body = write(message.lines(itemCount));
    if (itemCount === 0 || fits(body)) return body;
  }
}

function textOf(message: Message, markup: Markup, limit: number): string {
  return fitted(
    message,
    (lines) => writeLines(lines, markup),
    ({ length }) => length <= limit,
  );
}

/** Unlike a TextBlock, a TextRun is not read as Markdown. */
function textRunOf(part: Part): object {
  if (typeof part === 'string') return { type: 'TextRun', text: part };
  if ('literal' in part)
    return { type: 'TextRun', text: swapBrackets(tame(part.literal)), fontType: 'Monospace' };
  const selectAction = { type: 'Action.OpenUrl', url: part.url };
  return { type: 'TextRun', text: part.label, color: 'Accent', selectAction };
}

function cardOf(lines: Line[]): object {
  const body = lines.map((parts, i) => ({
    type: 'RichTextBlock',
    spacing: 'Small',
    inlines: parts.map((part) => ({ ...textRunOf(part), ...(i === 0 && { weight: 'Bolder' }) })),
  }));
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body,
  };
  return {
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content }],
  };
}

const BODIES: Record<WebhookFormat, (message: Message) => object> = {
  json: (message) => ({
    // Within the least of the limits, since anything may read it.
    text: textOf(message, PLAIN, DISCORD_CHARACTERS),
    event: message.event,
    delivery_id: message.deliveryId,
    ...message.details,
  }),
  slack: (message) => ({ text: textOf(message, SLACK, CHAT_CHARACTERS), unfurl_links: false }),
  discord: (message) => ({
    content: textOf(message, DISCORD, DISCORD_CHARACTERS),
    allowed_mentions: { parse: [] },
    flags: SUPPRESS_EMBEDS,
  }),
  teams: (message) =>
    fitted(message, cardOf, (card) => Buffer.byteLength(JSON.stringify(card)) <= TEAMS_BYTES),
  'google-chat': (message) => ({ text: textOf(message, GOOGLE_CHAT, CHAT_CHARACTERS) }),
};

export const bodyOf = (message: Message, format: WebhookFormat): string =>
  JSON.stringify(BODIES[format](message));
