import console from 'node:console';
import { floorsOf } from './floors.js';
import { examined, mediansOf, rounded } from './support.js';

const ROUNDS = { rounds: 15, warmUp: 2 };

export async function benchSubmit(history) {
  const { send, call, runs, nextReport } = history;
  const floors = await floorsOf(history);

  async function measure(query, pause) {
    const submit = (report) => send('POST', `/api/v5/nts/runs${query}`, report);
    const before = async () => (await pause?.(), nextReport());
    const [ms, floorMs] = await mediansOf([submit, floors.submit], { ...ROUNDS, before });
    return { ms: rounded(ms), 'floor, ms': rounded(floorMs), ratio: rounded(ms / floorMs), target: 1.7 };
  }

  const table = {
    'Detection off': await measure('?detect=false'),
    'Detection on': await measure('', () => examined(call)),
    'Detection on, still at work': await measure(''),
  };
  await examined(call);

  console.log(`Submitting one report, to ${runs} runs`);
  console.table(table);
}
