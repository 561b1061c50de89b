/** A report from before version 2. The keys of `tests` are `TEST.SUFFIX`. */
export function oldReport(
  tag: string,
  tests: Record<string, unknown[]> = {},
  { machine = 'bot', info = {}, run = {} } = {},
) {
  return {
    Machine: { Name: machine, Info: info },
    Run: {
      'Start Time': '2026-02-01 09:00:00',
      'End Time': '2026-02-01 09:30:00',
      Info: { tag, run_order: ' 77', ...run },
    },
    Tests: Object.entries(tests).map(([name, Data]) => ({ Name: `${tag}.${name}`, Data, Info: {} })),
  };
}

export function plistOf(value: unknown): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0">\n${elementOf(value)}\n</plist>\n`;
}

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

function elementOf(value: unknown): string {
  if (typeof value === 'string') return `<string>${escaped(value)}</string>`;
  if (typeof value === 'number') return `<real>${value}</real>`;
  if (Array.isArray(value)) return `<array>${value.map(elementOf).join('\n')}</array>`;
  const members = Object.entries(value as object).map(
    ([key, item]) => `<key>${escaped(key)}</key>${elementOf(item)}`,
  );
  return `<dict>${members.join('\n')}</dict>`;
}
