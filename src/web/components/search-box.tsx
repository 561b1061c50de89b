import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { KINDS, type Match, search } from '../api/search.js';
import { useLoad } from '../api/use-load.js';
import { countOf } from '../format.js';
import { go } from '../url.js';

const TYPING_PAUSE_MS = 120;

const idOf = (index: number): string => `match-${index}`;

/** A combobox: the focus stays in the box, while the arrows choose among the matches. */
export function SearchBox({ suite }: { suite: string | null }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState('');
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(0);
  // Enter was pressed before the matches came.
  const [isGoing, setGoing] = useState(false);
  const q = isOpen ? text.trim() : '';
  const { data, error } = useLoad(
    async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      return q ? search(suite, q, signal) : undefined;
    },
    [suite, q],
  );
  const matches = data?.matches ?? [];
  const chosen = matches[active];

  function reset(typed: string, open: boolean): void {
    setText(typed);
    setOpen(open);
    setActive(0);
    setGoing(false);
  }
  function follow({ link }: Match): void {
    reset('', false);
    go(link);
    document.querySelector('main')?.focus({ preventScroll: true });
  }

  useSlashKey(() => {
    input.current?.focus();
    input.current?.select();
  });
  useLayoutEffect(() => {
    if (!chosen) return;
    if (isGoing) follow(chosen);
    else document.getElementById(idOf(active))?.scrollIntoView({ block: 'nearest' });
  }, [chosen, isGoing]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key];
    if (step !== undefined) {
      setOpen(true);
      setActive((index) => (index + step) % matches.length || 0);
    } else if (event.key === 'Enter') {
      setOpen(true);
      setGoing(true);
    } else if (event.key === 'Escape') {
      reset(q ? text : '', false);
    } else return;
    event.preventDefault();
  }

  function status(): string {
    if (!q) return '';
    if (error) return error.message;
    if (!data) return 'Searching…';
    const where = suite ?? 'any suite';
    if (matches.length === 0)
      return `Nothing in ${where} matches.${suite ? ' The overview searches all suites.' : ''}`;
    return `${countOf(matches.length, 'result')}.${data.hasMore ? ' There are more, so add a word.' : ''}`;
  }

  return (
    <div class="search" role="search">
      <input
        ref={input}
        role="combobox"
        aria-label="Search"
        aria-autocomplete="list"
        aria-controls="matches"
        aria-expanded={matches.length > 0}
        aria-activedescendant={chosen && idOf(active)}
        aria-keyshortcuts="/"
        autocomplete="off"
        spellcheck={false}
        placeholder={`Search ${suite ?? 'all suites'} (/)`}
        value={text}
        onInput={(event) => reset(event.currentTarget.value, true)}
        onFocus={() => setOpen(true)}
        onBlur={() => reset(input.current?.value ?? '', false)}
        onKeyDown={onKeyDown}
      />
      {/* A press must not take the focus, which would close the list before the click. */}
      <div class={q ? 'found' : undefined} onMouseDown={(event) => event.preventDefault()}>
        <div id="matches" role="listbox" aria-label="Matches" tabIndex={-1} hidden={matches.length === 0}>
          {KINDS.filter((kind) => matches.some((match) => match.kind === kind)).map((kind) => (
            <div key={kind} role="group" aria-label={kind}>
              <p class="note" aria-hidden>
                {kind}
              </p>
              {matches.map(
                (match, i) =>
                  match.kind === kind && (
                    <div
                      id={idOf(i)}
                      role="option"
                      aria-selected={i === active}
                      onMouseMove={() => setActive(i)}
                      onClick={() => follow(match)}
                    >
                      <bdi>{match.text}</bdi>{' '}
                      <span class="note">
                        {[match.note, !suite && match.suite].filter(Boolean).join(' · ')}
                      </span>
                    </div>
                  ),
              )}
            </div>
          ))}
        </div>
        <p class="note" role="status">
          {status()}
        </p>
      </div>
    </div>
  );
}

/** Except while someone is typing elsewhere. */
function useSlashKey(onPress: () => void): void {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = (event.target as Element).matches('input:not([type=checkbox]), textarea');
      if (event.key !== '/' || isTyping || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      onPress();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
}
