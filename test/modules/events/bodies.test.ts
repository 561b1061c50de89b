import { expect, test } from '@jest/globals';
import { secondsToWait } from '../../../src/formats/syntax/retry-after.js';
import { bodyOf, formatAt, type Message, WEBHOOK_FORMATS } from '../../../src/modules/events/bodies.js';
import { line } from '../../../src/modules/events/chat-text.js';
import { range } from '../../support/suite.js';

const AWKWARD = '`*a* <!channel> <users/all> @everyone [b](https://c) {{DATE(d)}} &lt;\n# e';
const LINK = 'https://perf.example/lntq/regression?suite=s&uuid=1';

const messageOf = (name: string, lists = 1): Message => ({
  event: 'regression_detected',
  deliveryId: '1',
  details: { suite: 's' },
  lines: (itemCount) => [
    line`New: ${name}`,
    ...range(lists * itemCount).map(() => line`• ${name} in ${name} on ${name} at ${name}`),
    [{ label: 'Open', url: LINK }],
  ],
});

const bodyIn = (format: (typeof WEBHOOK_FORMATS)[number], message = messageOf('vector<int> & co')) =>
  JSON.parse(bodyOf(message, format));

test.each([
  ['https://hooks.slack.com/services/T0/B0/x', 'slack'],
  ['https://discord.com/api/webhooks/1/x?thread_id=2', 'discord'],
  ['https://canary.discordapp.com/api/v10/webhooks/1/x', 'discord'],
  ['https://discord.com/api/webhooks/1/x/slack', 'json'],
  ['https://prod-1.westus.logic.azure.com:443/workflows/1/triggers/manual/paths/invoke', 'teams'],
  [
    'https://default1.2.environment.api.powerplatform.com/powerautomate/automations/direct/workflows/1',
    'teams',
  ],
  ['https://chat.googleapis.com/v1/spaces/A/messages?key=k&token=t', 'google-chat'],
  ['https://hooks.slack.com.example/services/x', 'json'],
  ['https://relay.example/a.logic.azure.com/', 'json'],
])('%s takes %s', (address, format) => {
  expect(formatAt(new URL(address))).toBe(format);
});

test('each service gets its own fields, escapes and links', () => {
  const message = { ...messageOf('a<b>'), lines: () => messageOf('a<b>').lines(0) };
  expect(bodyIn('json', message)).toEqual({
    text: `New: \`a‹b›\`\n${LINK}`,
    event: 'regression_detected',
    delivery_id: '1',
    suite: 's',
  });
  expect(bodyIn('slack', message)).toEqual({
    text: `New: \`a&lt;b&gt;\`\n<${LINK.replace('&', '&amp;')}|Open>`,
    unfurl_links: false,
  });
  expect(bodyIn('discord', message)).toEqual({
    content: `New: \`a‹b›\`\n[Open](${LINK})`,
    allowed_mentions: { parse: [] },
    flags: 4,
  });
  expect(bodyIn('google-chat', message)).toEqual({ text: `New: \`a‹b›\`\n<${LINK}|Open>` });
  expect(bodyIn('teams', message)).toMatchObject({
    type: 'message',
    attachments: [
      {
        contentType: 'application/vnd.microsoft.card.adaptive',
        content: {
          type: 'AdaptiveCard',
          body: [
            { type: 'RichTextBlock', inlines: [{ text: 'New: ' }, { type: 'TextRun', text: 'a‹b›' }] },
            { inlines: [{ text: 'Open', selectAction: { type: 'Action.OpenUrl', url: LINK } }] },
          ],
        },
      },
    ],
  });
});

test.each(WEBHOOK_FORMATS)("a user's text stays text in %s", (format) => {
  const body = bodyOf(messageOf(AWKWARD), format);
  expect(body).toContain('everyone');
  expect(body).not.toMatch(/<!|<users|@everyone|https:\/\/c|\{\{|&lt;\\n|\\n#|``|`\*a/);
});

test.each(['&', '😀', '@', '語'])('the longest names of %s fit each service, and keep the link', (letter) => {
  const message = messageOf(letter.repeat(5000), 5);
  for (const [text, limit] of [
    [bodyIn('discord', message).content, 2000],
    [bodyIn('slack', message).text, 4000],
    [Buffer.from(bodyOf(message, 'google-chat')), 32_000],
    [Buffer.from(bodyOf(message, 'teams')), 28_000],
  ]) {
    expect(text.length).toBeLessThanOrEqual(limit);
    expect(String(text)).toContain('perf.example');
  }
});

test('Retry-After holds seconds or a date', () => {
  expect([undefined, '120', '1.5', 'soon', 'Sun, 06 Nov 1994 08:49:37 GMT'].map(secondsToWait)).toEqual([
    0, 120, 1.5, 0, 0,
  ]);
  expect(secondsToWait(new Date(Date.now() + 3_600_000).toUTCString())).toBeCloseTo(3600, -2);
});
