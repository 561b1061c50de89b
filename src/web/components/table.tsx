import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

/** A heading that starts with `>` is set to the right, over numbers. */
interface TableProps<Row> {
  label: string;
  headings: readonly string[];
  rows: readonly Row[];
  children: (row: Row) => ComponentChildren;
  /** How many rows to add at a time. A browser takes seconds to lay out thousands. */
  step?: number;
}

export function Table<Row>({ label, headings, rows, children, step = 100 }: TableProps<Row>): VNode {
  const [count, setCount] = useState(step);
  return (
    <>
      <div class="scroll">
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
          <tbody>{rows.slice(0, count).map((row) => children(row))}</tbody>
        </table>
      </div>
      <More shown={count} total={rows.length} onClick={() => setCount(count * 2)} />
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

/** The next length of a list that is one page of a connection. */
export const longer = (length: number): number => Math.min(2 * length, 10_000);
