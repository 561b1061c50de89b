import type { ComponentChildren, VNode } from 'preact';
import { PAGE_SIZE, type ReadList, useList } from '../api/use-list.js';
import { Empty, Loaded } from './states.js';
import { More, Table, useLength } from './table.js';

interface Props<Node> {
  label: string;
  /** A function leaves out columns that no row needs. */
  headings: readonly string[] | ((all: Node[]) => readonly string[]);
  read: ReadList<Node>;
  /** As `useLoad` takes them. */
  inputs: unknown;
  version?: unknown;
  /** What to say if there are no rows. */
  empty: ComponentChildren;
  children: (node: Node, all: Node[]) => ComponentChildren;
}

/** A table of a connection, which fetches only as many rows as it shows. */
export function List<Node>({ label, headings, read, inputs, version, empty, children }: Props<Node>): VNode {
  const [length, showMore] = useLength('rows', PAGE_SIZE);
  return (
    <Loaded load={useList(read, length, inputs, version)} what={`the ${label.toLowerCase()}`}>
      {({ nodes, totalCount }) =>
        nodes.length === 0 ? (
          <Empty>{empty}</Empty>
        ) : (
          <div class="list">
            <Table
              label={label}
              headings={typeof headings === 'function' ? headings(nodes) : headings}
              rows={nodes}
              step={Infinity}
            >
              {(node) => children(node, nodes)}
            </Table>
            <More shown={nodes.length} total={totalCount} onClick={showMore} />
          </div>
        )
      }
    </Loaded>
  );
}
