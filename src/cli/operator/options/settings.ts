import type { Command } from 'commander';
import { SetupError } from '../../../db/setup-error.js';
import { readSettings, type SettingName, settingNamed, type Settings } from '../../../server/settings.js';

/** Gives a command the flags of these settings, and returns the way to read them once it runs. */
export function addSettings<Name extends SettingName>(
  command: Command,
  names: readonly Name[],
): () => Pick<Settings, Name> {
  for (const { flag, env, description, byDefault } of names.map(settingNamed)) {
    if (flag) command.option(flag, `${description} (${env}${byDefault ? `; default: ${byDefault}` : ''})`);
    else command.addHelpText('after', `\n${env} sets ${description}.`);
  }
  return () => {
    try {
      return readSettings(names, command.opts(), process.env);
    } catch (error) {
      // A bad setting is wrong usage.
      if (error instanceof SetupError) command.showHelpAfterError(false).error(`error: ${error.message}`);
      throw error;
    }
  };
}
