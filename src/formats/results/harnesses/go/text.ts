import type { Adapter } from '../../adapter.js';
import type { Collector } from '../../collector.js';
import { isRemark, type Line } from '../../reading/lines.js';
import { withoutCpuCount } from './names.js';
import { isResult, readRows } from './results.js';

const PACKAGE_END = /^(ok|FAIL)\s+(\S+)\s+(?:[\d.]+s|\(cached\)|\[\w+ failed\])/;

export const goText: Adapter<Line[]> = {
  format: 'go test -bench',
  recognises: (lines) => lines.some((line) => isResult(line) && !isRemark(line)),
  read(lines, results) {
    const plain = lines.filter((line) => !isRemark(line));
    for (const [path, own] of byPackage(plain, results)) {
      const rows = readRows(own, results);
      const measured = rows.filter((row) => row.sample.execution_status === undefined);
      const shorten = withoutCpuCount(measured);
      for (const { name, sample } of rows) results.addSample((path && `${path}/`) + shorten(name), sample);
    }
  },
};

function byPackage(lines: Line[], results: Collector): Map<string, Line[]> {
  const packages = new Map<string, Line[]>();
  let path = '';
  let section: Line[] = [];
  const close = (next: string): void => {
    packages.set(path, (packages.get(path) ?? []).concat(section));
    path = next;
    section = [];
  };
  for (const line of lines) {
    const header = /^pkg:\s+(\S+)$/.exec(line.text)?.[1];
    const [, outcome, ended] = PACKAGE_END.exec(line.text) ?? [];
    if (header !== undefined) {
      // A benchmark that fails at once does so before its package's header.
      path ||= header;
      close(header);
    } else if (ended !== undefined) {
      if (outcome === 'FAIL') results.mayLackResults(ended);
      path ||= ended;
      close('');
    } else section.push(line);
  }
  close('');
  return packages;
}
