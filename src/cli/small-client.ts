// The entry point of the one file that a server gives out as /client.mjs.
import { CLIENT_COMMANDS } from './client/commands.js';
import { printError, printMessage } from './terminal/output.js';
import { runProgram } from './terminal/program.js';

// No install has checked the version, and an older Node would start but fail halfway.
if (parseInt(process.versions.node) < 20) {
  printError(`Node 20.19 or later is needed, but this is ${process.version}`);
  process.exitCode = 2;
} else {
  await runProgram(CLIENT_COMMANDS);
  const [names, given = '-'] = [Object.keys(CLIENT_COMMANDS), process.argv[2]];
  if (process.exitCode && !given.startsWith('-') && !names.includes(given))
    printMessage(`This small client has only ${names.join(', ')}. The other commands need lntq itself.`);
}
