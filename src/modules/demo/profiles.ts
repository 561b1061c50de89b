import { writeProfile } from '../../formats/profiles/write-profile.js';

/** An instruction, with its millions of cycles and thousands of missed branches. */
type Line = [text: string, cycles: number, misses: number];

const COUNTERS = {
  cycles: ([, cycles]: Line) => cycles * 1e6,
  'branch-misses': ([, , misses]: Line) => misses * 1e3,
};

// What the regression put inside the loop.
const ADDED: Line[] = [
  ['mov    %rbx,%rdi', 45, 0],
  ['call   check_utf8', 620, 900],
  ['test   %eax,%eax', 70, 0],
  ['je     .invalid', 240, 5200],
];

const functionsOf = (hasRegressed: boolean): Record<string, Line[]> => ({
  parse_string: [
    ['push   %rbx', 20, 0],
    ['lea    0x1(%rdi),%rbx', 15, 0],
    ['movzbl (%rbx),%eax', 690, 0],
    ['cmp    $0x22,%al', 130, 0],
    ['je     .done', 310, 4100],
    ...(hasRegressed ? ADDED : []),
    ['mov    %cl,(%rsi)', 380, 0],
    ['inc    %rbx', 90, 0],
    ['jmp    .next', 60, 40],
    ['pop    %rbx', 15, 0],
    ['ret', 20, 300],
  ],
  parse_number: [
    ['movzbl (%rdi),%ecx', 210, 0],
    ['sub    $0x30,%ecx', 40, 0],
    ['cmp    $0x9,%ecx', 60, 0],
    ['ja     .done', 290, 3300],
    ['imul   $0xa,%rax,%rax', 430, 0],
    ['add    %rcx,%rax', 120, 0],
    ['ret', 20, 150],
  ],
  skip_space: [
    ['cmpb   $0x20,(%rdi)', 390, 0],
    ['jne    .done', 280, 2600],
    ['inc    %rdi', 70, 0],
    ['ret', 30, 100],
  ],
  main: [
    ['call   parse_value', 200, 250],
    ['ret', 30, 10],
  ],
});

/** A made-up profile of the test before or after its regression, as a report carries it. */
export function demoProfile(hasRegressed: boolean): string {
  const functions = Object.entries(functionsOf(hasRegressed));
  const all = functions.flatMap(([, lines]) => lines);
  const counters = (value: (total: (lines: Line[]) => number) => number): Record<string, number> =>
    Object.fromEntries(
      Object.entries(COUNTERS).map(([name, of]) => [
        name,
        value((lines) => lines.reduce((sum, line) => sum + of(line), 0)),
      ]),
    );
  const shares = (part: Line[], whole: Line[]): Record<string, number> =>
    counters((total) => (100 * total(part)) / total(whole));

  return writeProfile({
    counters: counters((total) => total(all)),
    disassemblyFormat: 'raw',
    functions: functions.map(([name, lines]) => ({
      name,
      counters: shares(lines, all),
      instructions: lines.map((line) => ({
        address: 0x401000 + 4 * all.indexOf(line),
        counters: shares([line], lines),
        text: line[0],
      })),
    })),
  }).toString('base64');
}
