import { escapeControls, unicodeEscape } from '../../formats/controls.js';

// Masking anything shorter would garble ordinary words.
const SHORTEST_SECRET = 4;

/** A log that is no terminal gets a line of progress this often. */
const PROGRESS_MS = 5000;

const secrets = new Set<string>();
const progress = { isOnScreen: false, time: -Infinity };

/** Keeps a token out of all that is printed from now on, even if a server sends it back. */
export function keepSecret(secret: string): void {
  if (secret.length >= SHORTEST_SECRET) secrets.add(secret).add(encodeURIComponent(secret));
}

function withoutSecrets(text: string): string {
  let masked = text.replace(/([?&]token=)[^\s&']+/g, '$1***');
  for (const secret of secrets) masked = masked.replaceAll(secret, '***');
  return masked;
}

/** Text from a file or a server could otherwise drive the terminal, or forge a line of a CI log. */
export function printable(text: string): string {
  return escapeControls(withoutSecrets(text).replace(/[\t\n\r]/g, ' '));
}

/** CI services obey a line that starts with `::`, and one that has `##[` or `##word[` anywhere. */
function withoutCommands(line: string): string {
  return line.replace(
    /^\s*:(?=:)|##[a-z]*\[/g,
    (match) => match.slice(0, -1) + unicodeEscape(match.slice(-1)),
  );
}

export function printResult(line: string): void {
  endProgress();
  console.log(withoutCommands(printable(line)));
}

/** Secrets are masked string by string, since a mask over the whole text could swallow a quote. */
export function printJson(document: unknown): void {
  const mask = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? withoutSecrets(value) : value;
  printJsonText(JSON.stringify(document, mask));
}

/** For a document that is already written, and holds no secret. It may be indented with spaces. */
export function printJsonText(json: string): void {
  endProgress();
  console.log(json.trimEnd().split('\n').map(escapeControls).map(withoutCommands).join('\n'));
}

export function printMessage(line: string): void {
  endProgress();
  console.error(withoutCommands(printable(line)));
}

export function printDetails(lines: string[]): void {
  for (const line of lines) printMessage(`  | ${line}`);
}

/** On a terminal, each line takes the last one's place. A log gets only some, and all that are `notable`. */
export function printProgress(line: string, notable = false): void {
  const { stderr } = process;
  if (stderr.isTTY) {
    endProgress();
    stderr.write(printable(line).slice(0, (stderr.columns || 80) - 1));
    progress.isOnScreen = true;
  } else if (notable || performance.now() - progress.time >= PROGRESS_MS) {
    printMessage(line.trimEnd());
    progress.time = performance.now();
  }
}

export function endProgress(): void {
  if (progress.isOnScreen) process.stderr.write('\r\x1b[K');
  progress.isOnScreen = false;
}

export function printWarning(line: string): void {
  printMessage(`warning: ${line}`);
}

export function printError(line: string): void {
  printMessage(`error: ${line}`);
}

/** Reports a failure after which the command carries on, to end with status 1. */
export function printFailure(line: string): void {
  printError(line);
  process.exitCode = 1;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
