import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Metric, realMetrics, type Suite } from '../api/suites.js';
import { type Aggregate, AGGREGATES } from '../../stats/aggregates.js';

export type Choice = string | readonly [value: string, text: string];

interface SelectProps {
  label: string;
  value: string | null | undefined;
  choices: readonly Choice[];
  /** Shown while nothing is chosen. */
  prompt?: string;
  onChange: (value: string) => void;
}

export function Select({ label, value, choices, prompt = 'Choose…', onChange }: SelectProps): VNode {
  const pairs = choices.map((choice) => (typeof choice === 'string' ? ([choice, choice] as const) : choice));
  const isChosen = pairs.some(([each]) => each === value);
  return (
    <label>
      {label}
      <select
        aria-label={label}
        value={isChosen ? (value ?? '') : ''}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {!isChosen && (
          <option value="" selected>
            {prompt}
          </option>
        )}
        {pairs.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function MetricSelect(props: {
  suite: Suite;
  metric: Metric | undefined;
  onChange: (name: string) => void;
}): VNode {
  const choices = realMetrics(props.suite).map(({ name, displayName }) => [name, displayName] as const);
  return <Select label="Metric" value={props.metric?.name} choices={choices} onChange={props.onChange} />;
}

export const AGGREGATE_NAMES = Object.keys(AGGREGATES) as Aggregate[];

export const aggregateOf = (name: string | null): Aggregate =>
  AGGREGATE_NAMES.find((each) => each === name) ?? 'median';

const TYPING_PAUSE_MS = 200;

/** Each key shows at once, while the page follows at the next pause. */
export function Filter({
  label = 'Filter tests',
  hint = 'Words in the name',
  value,
  onChange,
}: {
  label?: string;
  hint?: string;
  value: string;
  onChange: (text: string) => void;
}): VNode {
  const [text, setText] = useState(value);
  const timer = useRef<number | undefined>(undefined);
  useLayoutEffect(() => {
    if (timer.current === undefined) setText(value);
  }, [value]);
  useEffect(() => () => clearTimeout(timer.current), []);

  function type(typed: string): void {
    setText(typed);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      timer.current = undefined;
      onChange(typed);
    }, TYPING_PAUSE_MS);
  }
  return (
    <label class="wide">
      {label}
      <input
        type="search"
        value={text}
        placeholder={hint}
        onInput={(event) => type(event.currentTarget.value)}
      />
    </label>
  );
}

/** A name matches if it holds every word, in any case. */
export function matcherOf(filter: string): (name: string) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  return (name) => words.every((word) => name.toLowerCase().includes(word));
}
