import type { VNode } from 'preact';
import { Select } from '../../components/controls.js';
import { setParams, useUrl } from '../../url.js';

export const useSort = (): 'CREATED_AT_DESC' | 'IMPACT_DESC' =>
  useUrl().params.get('sort') === 'newest' ? 'CREATED_AT_DESC' : 'IMPACT_DESC';

/** `byImpact` names the default. */
export function SortSelect({ byImpact }: { byImpact: string }): VNode {
  return (
    <Select
      label="Sort"
      value={useSort() === 'IMPACT_DESC' ? '' : 'newest'}
      choices={[
        ['', byImpact],
        ['newest', 'Newest first'],
      ]}
      onChange={(sort) => setParams({ sort })}
    />
  );
}
