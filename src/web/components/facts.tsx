import type { ComponentChildren, VNode } from 'preact';

export type Fact = readonly [name: string, value: ComponentChildren];

/** A JSON object from the API, such as a machine's info. */
export const factsOf = (object: unknown): [string, string][] =>
  Object.entries(object as object).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);

/** Names and values. A fact whose value is null is left out. */
export const Facts = ({ of }: { of: readonly Fact[] }): VNode => (
  <dl>
    {of
      .filter(([, value]) => value != null)
      .map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </>
      ))}
  </dl>
);
