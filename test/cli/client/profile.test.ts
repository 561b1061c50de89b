import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { PerfData } from '../../formats/profiles/perf-data.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { runCli } from '../../support/server.js';
import { expectOneLine, scratchFolder } from '../support.js';

const folder = scratchFolder();
const profile = (...args: string[]) => runCli(['profile', ...args]);

function saved(name: string, content: Uint8Array | string): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function printed(...args: string[]): Promise<any> {
  const { status, stdout, stderr } = await profile(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout && JSON.parse(stdout);
}

const old = saved('old.lntprof', version1Profile(SAMPLE_PROFILE));

test('upgrades a version 1 profile, and prints its parts', async () => {
  const upgraded = join(folder, 'new.lntprof');
  const [hot, main] = SAMPLE_PROFILE.functions;
  await printed('upgrade', old, upgraded);
  expect(
    await Promise.all([
      printed('getVersion', old),
      printed('getVersion', upgraded),
      printed('getTopLevelCounters', upgraded),
      printed('getFunctions', upgraded),
      printed('getCodeForFunction', upgraded, 'main'),
    ]),
  ).toEqual([
    1,
    2,
    SAMPLE_PROFILE.counters,
    { [hot!.name]: { counters: hot!.counters, length: 3 }, main: { counters: main!.counters, length: 2 } },
    main!.instructions.map(({ counters, address, text }) => [counters, address, text]),
  ]);
});

test("gives one line for a user's mistake", async () => {
  await Promise.all([
    expectOneLine(1, profile('getVersion', join(folder, 'absent')), 'absent', 'no such file'),
    expectOneLine(1, profile('upgrade', old, folder), 'Cannot write'),
    expectOneLine(1, profile('getCodeForFunction', old, 'other'), "no function 'other'"),
  ]);
});

// Elsewhere the linker does not make ELF files.
(process.platform === 'linux' ? describe : describe.skip)('perf.data', () => {
  const SOURCE = `
    .text
    .globl _start
    _start: nop; nop
    .type hot, %function
    hot: nop; nop; nop; nop
    .size hot, . - hot
    nop
  `;

  beforeAll(() => {
    const missing = ['objdump', 'as', 'ld'].filter((tool) => spawnSync(tool, ['--version']).error);
    if (missing.length > 0) throw new Error(`These tests need ${missing.join(', ')}: install binutils`);
    execFileSync('as', ['-o', join(folder, 'code.o'), saved('code.s', SOURCE)]);
  });

  function link(name: string, ...flags: string[]) {
    const path = join(folder, name);
    execFileSync('ld', [...flags, '--build-id', '-o', path, join(folder, 'code.o')]);
    const listing = execFileSync('objdump', ['-dF', path], { encoding: 'utf8' });
    const [, address, offset] = /^(\w+) <hot> \(File Offset: (\w+)\)/m.exec(listing)!;
    const step = process.arch === 'x64' ? 1 : 4;
    return { path, address: parseInt(address!, 16), offset: Number(offset), step };
  }

  test.each([
    ['-fixed $name', []],
    ['-pie', ['-pie']],
  ])('finds the instructions of the binary %p', async (name, flags) => {
    const { address, offset, step } = link(name, ...flags);
    const base = 0x7f0000000000;
    const data = new PerfData()
      .map(name, base, { offset: offset - 2 * step })
      .sample(base, 200)
      .sample(base + 2 * step, 600)
      .sample(base + 5 * step, 200);
    const output = join(folder, 'perf.lntprof');
    await printed('upgrade', '--binary-root', folder, saved('perf.data', data.bytes()), output);
    expect(
      await Promise.all([printed('getFunctions', output), printed('getCodeForFunction', output, 'hot')]),
    ).toEqual([
      { hot: { counters: { cycles: 80 }, length: 4 }, _start: { counters: { cycles: 20 }, length: 2 } },
      [75, 0, 0, 25].map((cycles, index) => [{ cycles }, address + index * step, '\tnop']),
    ]);
  });

  test('numbers repeated names, and warns of what it leaves out', async () => {
    const { offset, step } = link('one');
    link('two');
    link('rebuilt');
    saved('script', '#!/bin/sh\n');
    mkdirSync(join(folder, 'folder'));
    const data = new PerfData().buildId('/rebuilt', 'ab').lost(3);
    const weights = {
      '/one': 400,
      '/two': 100,
      '/rebuilt': 100,
      '/gone': 100,
      '/script': 100,
      '/folder': 100,
      '/slight': 5,
    };
    Object.entries(weights).forEach(([path, weight], pid) =>
      data.map(path, 0, { pid }).sample(offset, weight, { pid }),
    );
    data.sample(offset + 4 * step, 95, { pid: 0 });
    const { status, stdout, stderr } = await runCli(
      ['profile', 'getFunctions', saved('many.data', data.bytes())],
      {
        LNT_BINARY_CACHE_ROOT: folder,
      },
    );
    expect([status, JSON.parse(stdout)]).toMatchObject([
      0,
      { hot: { counters: { cycles: 40 } }, 'hot #2': { counters: { cycles: 10 } } },
    ]);
    expect(stderr.trimEnd().split('\n')).toEqual(
      [
        /^warning: perf lost 3 records/,
        /folder': it is not a regular file/,
        /10\.0% of 'cycles', in '.*gone': no such file/,
        /9\.5% .*one': no symbol covers/,
        /rebuilt': its build ID has changed/,
        /script': it is not a little-endian ELF file/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test('says when objdump is missing or fails', async () => {
    const { path, offset } = link('plain');
    const file = saved('plain.data', new PerfData().map(path, 0).sample(offset, 1).bytes());
    await Promise.all([
      expectOneLine(
        1,
        runCli(['profile', 'getFunctions', file], { CMAKE_OBJDUMP: join(folder, 'absent') }),
        'Cannot run',
        'absent',
      ),
      expectOneLine(1, profile('getFunctions', file, '--objdump', 'false'), "'false' failed", 'status 1'),
    ]);
  });
});
