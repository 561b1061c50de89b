interface Commit {
  subject: string;
  author: string;
}

/** The commits that explain what the tests do, by order. */
const CAUSES: Record<number, Commit> = {
  20: { subject: 'sort: Make the merge stable', author: 'Algorithms team' },
  36: { subject: 'hash: Keep deleted entries until the table grows', author: 'Containers team' },
  40: { subject: 'sort: Reuse the buffer between merges', author: 'Algorithms team' },
  55: { subject: 'matrix: Multiply in blocks that fit the cache', author: 'Algorithms team' },
  70: { subject: 'json: Check that strings are valid UTF-8', author: 'Parser team' },
  98: { subject: 'regex: Scan for literals with vector instructions', author: 'Parser team' },
};

const PARTS = [
  ['json', 'Parser team'],
  ['sort', 'Algorithms team'],
  ['hash', 'Containers team'],
  ['regex', 'Parser team'],
  ['matrix', 'Algorithms team'],
] as const;

const CHORES = [
  'Test empty input',
  'Say what each error means',
  'Remove an unused option',
  'Add an example to the manual',
  'Fix a compiler warning',
  'Split a long function',
  'Test the largest sizes',
  'Rename the internal types',
];

export function commitAt(order: number): Commit {
  if (order % 9 === 6) return { subject: 'Update the dependencies', author: 'dependency-bot' };
  const [part, author] = PARTS[order % PARTS.length] ?? PARTS[0];
  return CAUSES[order] ?? { subject: `${part}: ${CHORES[order % CHORES.length] ?? ''}`, author };
}

/** `gain` is what each leaves of the parser's time. */
export const BRANCH_COMMITS = [
  { subject: 'json: Test strings that are not UTF-8', author: 'Parser team', gain: 1 },
  { subject: 'json: Skip the check for ASCII', author: 'Parser team', gain: 0.9 },
  { subject: 'json: Check the whole input once', author: 'Parser team', gain: 0.81 },
];
