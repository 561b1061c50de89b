export interface Mapping {
  time: bigint;
  start: bigint;
  end: bigint;
  fileOffset: bigint;
  path: string;
}

export type Change = { time: bigint; pid: number } & (
  { kind: 'map'; mapping: Mapping } | { kind: 'fork'; parent: number } | { kind: 'exec' }
);

/** A process's memory from one fork or exec to the next. */
interface Space {
  since: bigint;
  mappings: Mapping[];
  parent: Space | undefined;
}

/**
 * What each process had mapped at any time. perf writes one processor's records after another's, so a sample can come
 * before its mapping. With the whole history at hand, the samples need not be kept and sorted.
 */
export class AddressSpaces {
  private readonly byPid = new Map<number, Space[]>();

  constructor(changes: Change[]) {
    for (const change of changes.toSorted((a, b) => Number(a.time - b.time))) {
      const { pid, time } = change;
      if (change.kind === 'map')
        (this.spaceAt(pid, time) ?? this.begin(pid, time)).mappings.push(change.mapping);
      else this.begin(pid, time, change.kind === 'fork' ? this.spaceAt(change.parent, time) : undefined);
    }
  }

  find(pid: number, address: bigint, time: bigint): Mapping | undefined {
    let until = time;
    for (let space = this.spaceAt(pid, time); space; space = space.parent) {
      const mapping = space.mappings.findLast(
        ({ start, end, time: mapped }) => start <= address && address < end && mapped <= until,
      );
      if (mapping) return mapping;
      // A child does not see what its parent maps after the fork.
      until = space.since;
    }
    return undefined;
  }

  private spaceAt(pid: number, time: bigint): Space | undefined {
    return this.byPid.get(pid)?.findLast(({ since }) => since <= time);
  }

  private begin(pid: number, since: bigint, parent?: Space): Space {
    const space = { since, mappings: [], parent };
    const spaces = this.byPid.get(pid) ?? [];
    spaces.push(space);
    this.byPid.set(pid, spaces);
    return space;
  }
}
