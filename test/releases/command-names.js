// Plain JavaScript, because the recording of a release loads it too.
import { runCli } from '../support/server.js';

/** A line for each command, flag, choice and environment variable that the help of `cli` names. */
export async function commandNames(cli, words = []) {
  const { status, stdout: help, stderr } = await runCli([...words, '--help'], {}, cli);
  if (status !== 0) throw new Error(`No help for "${words.join(' ')}": ${stderr}`);
  const entriesUnder = (heading) =>
    new RegExp(`^${heading}:\\n((?: .*\\n)+)`, 'm')
      .exec(help)?.[1]
      .split(/^ {2}(?=\S)/m)
      .slice(1) ?? [];

  const command = ['lntq', ...words].join(' ');
  const flags = entriesUnder('Options').flatMap((entry) => {
    const [term] = entry.split(/ {2}|\n/);
    const choices = /\(choices:((?:\s+"[^"]*",?)+)/.exec(entry)?.[1].match(/[^\s",]+/g) ?? [];
    return term
      .match(/(?<=^| )-[\w-]+/g)
      .flatMap((flag) => [
        term.includes('<') ? `${flag} VALUE` : flag,
        ...choices.map((each) => `${flag}=${each}`),
      ]);
  });
  const variables = help.match(/\bLNTQ_[A-Z_]+|(?<=env:\s+)\w+/g) ?? [];
  const inner = await Promise.all(
    entriesUnder('Commands')
      .map((entry) => entry.split(/\s/)[0])
      .filter((name) => name !== 'help')
      .map((name) => commandNames(cli, [...words, name])),
  );
  return [command, ...[...flags, ...new Set(variables)].map((name) => `${command} ${name}`), ...inner.flat()];
}
