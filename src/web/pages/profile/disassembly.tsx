import type { VNode } from 'preact';
import { useLoad } from '../../api/use-load.js';
import { Empty, Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatShare, shading } from './heat.js';
import { type Profile, readInstructions } from './profile.js';

interface Props {
  title: string;
  profile: Profile | undefined;
  name: string;
  counter: string;
}

export function Disassembly({ title, profile, name, counter }: Props): VNode {
  const load = useLoad(
    async (signal) => (profile?.functions.has(name) ? readInstructions(profile, name, signal) : null),
    [profile?.run, name],
  );
  return (
    <section class="disassembly">
      <h3>{title}</h3>
      <Loaded load={load} what="the disassembly">
        {(instructions) => {
          if (!instructions)
            return (
              <Empty>
                {profile
                  ? 'This profile lacks the function. Choose another.'
                  : 'Choose a baseline, once another run has a profile.'}
              </Empty>
            );
          const largest = instructions.reduce(
            (most, { counters }) => Math.max(most, counters.get(counter) ?? 0),
            0,
          );
          return (
            <Table
              label={`${title} disassembly`}
              headings={[`>${counter}`, 'Address', 'Instruction']}
              rows={instructions}
              hasNoLinks
              step={2000}
              param="rows.instructions"
            >
              {({ address, counters, text }) => (
                <tr style={shading(counters.get(counter), largest)}>
                  <td class="number tight">{formatShare(counters.get(counter))}</td>
                  <td class="tight">{BigInt(address).toString(16)}</td>
                  <td class="code">{text}</td>
                </tr>
              )}
            </Table>
          );
        }}
      </Loaded>
    </section>
  );
}
