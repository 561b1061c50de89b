// The entry point of the one file that a server gives out as /client.mjs.
import { CLIENT_COMMANDS } from './client/commands.js';
import { runProgram } from './terminal/program.js';

await runProgram(CLIENT_COMMANDS);
