import type { ComponentChildren, VNode } from 'preact';
import { adjustParams, useUrl } from '../url.js';

// The longest page of a connection.
export const LONGEST_PAGE = 10_000;

/** A heading that starts with `>` is set to the right, over numbers. */
interface TableProps<Row> {
  label: string;
  headings: readonly string[];
  rows: readonly Row[];
  children: (row: Row) => ComponentChildren;
  /** How many rows to add at a time. A browser takes seconds to lay out thousands. */
  step?: number;
  /** Where the address keeps the number of rows. */
  param?: string;
  /** Whether a row is listed though it lies past that number. */
  isKept?: (row: Row) => boolean;
  /** Without links to tab through, it takes the focus itself, so that the keyboard can scroll it. */
  hasNoLinks?: boolean;
}

export function Table<Row>({
  label,
  headings,
  rows,
  children,
  step = 100,
  param = 'rows',
  isKept,
  hasNoLinks,
}: TableProps<Row>): VNode {
  const [count, showMore] = useLength(param, step);
  const listed = rows.filter((row, i) => i < count || isKept?.(row));
  return (
    <>
      <div class="scroll" tabIndex={hasNoLinks ? 0 : undefined}>
        <table aria-label={label}>
          <thead>
            <tr>
              {headings.map((heading) => (
                <th scope="col" class={heading.startsWith('>') ? 'number' : undefined}>
                  {heading.replace(/^>/, '')}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>{listed.map((row) => children(row))}</tbody>
        </table>
      </div>
      <More shown={listed.length} total={rows.length} onClick={showMore} />
    </>
  );
}

export function More({
  shown,
  total,
  onClick,
}: {
  shown: number;
  total: number;
  onClick: () => void;
}): VNode | null {
  if (shown >= total) return null;
  return (
    <p class="note">
      <button onClick={onClick}>Show more</button> {shown.toLocaleString('en')} of{' '}
      {total.toLocaleString('en')} are listed.
    </p>
  );
}

/** How much of a list the address asks for, and a way to double it. */
export function useLength(param: string, least: number, most = Infinity): [number, () => void] {
  const asked = Math.floor(Number(useUrl().params.get(param)));
  const length = asked > least ? Math.min(asked, most) : least;
  return [length, () => adjustParams({ [param]: String(Math.min(2 * length, most)) })];
}
