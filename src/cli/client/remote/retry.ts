import { setTimeout as sleep } from 'node:timers/promises';
import { secondsToWait } from '../../../formats/syntax/retry-after.js';
import { printMessage } from '../../terminal/output.js';
import { ServerError } from './server-error.js';

const FIRST_WAIT_SECONDS = 0.5;
const LONGEST_BACK_OFF_SECONDS = 30;
const LONGEST_WAIT_SECONDS = 300;

export async function withRetries<Result>(retries: number, attempt: () => Promise<Result>): Promise<Result> {
  for (let retry = 0; ; retry++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ServerError) || !error.mayPass || retry >= retries) throw error;
      const seconds = Math.max(secondsToWait(error.retryAfter), backOff(retry));
      if (seconds > LONGEST_WAIT_SECONDS) {
        error.message += `. It asks for a wait of ${Math.round(seconds)} s, so try again later`;
        throw error;
      }
      printMessage(`${error.message}. Retry ${retry + 1} of ${retries} in ${seconds.toFixed(1)} s`);
      await sleep(seconds * 1000);
    }
  }
}

function backOff(retry: number): number {
  // The random part spreads out the bots that one outage has stopped together.
  return Math.min(FIRST_WAIT_SECONDS * 2 ** retry, LONGEST_BACK_OFF_SECONDS) * (1 + Math.random() / 4);
}
