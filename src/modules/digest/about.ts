// What both APIs say of the digest's fields.

export const ABOUT = {
  digest: 'What has happened on the main line in a period that ends now.',
  afterTime: 'When the period begins.',
  runCount: 'How many runs ended in the period. With none, an empty digest says nothing.',
  analysis:
    'What it could not take into account. Unless all of this is 0, an empty list may not mean that all is well.',
  opened:
    'The regressions that were opened in the period and are not ignored: the open ones first, and then the worst.',
  alreadyClosed:
    'How many of `opened` are already fixed or not to be fixed, as is common in an imported history.',
  stillOpen: 'The older regressions that are still open, worst first.',
  fixed: 'The regressions that were found or said to be fixed in the period, worst first.',
  improvements: 'The changes for the better that were found in the period, largest first.',
  newlyFailing: 'The tests that began to fail on a machine in the period, and still fail there.',
  silentMachines:
    'The machines that are well past their usual gap between runs, the latest to fall silent first.',
  section: 'One list of a digest.',
  total: 'How many there are.',
  items: 'The 20 that matter most.',
  skippedRuns:
    'How many runs, of any age, were stored without change detection and have not been examined since.',
  unjudgedMachines:
    'How many machines had no run in the period, and have too few runs to tell whether they are silent.',
  failure: 'A test that has begun to fail on a machine.',
  firstRun: 'The first run in which it failed.',
  lastPassed: 'The order at which it last passed there. Null if it never has.',
  silence: 'A machine that is well past its usual gap between runs.',
  lastRunAt: 'When its last run with results on the main line started.',
  usualGapSeconds: 'The median of its recent gaps. Runs within half an hour of each other count as one.',
  silentSince: 'When it began to count as silent.',
};

export const AFTER_TIME = 'When the period begins; a day ago by default.';
