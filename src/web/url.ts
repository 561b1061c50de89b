// The address holds every view's state, so that any view can be bookmarked or sent to someone.
import { createStore } from './store.js';

/** A list repeats its parameter. Null, undefined and the empty string leave it out. */
export type Params = Record<string, string | readonly string[] | null | undefined>;

const store = createStore();

export function useUrl(): { path: string; params: URLSearchParams } {
  store.useChanges();
  return { path: location.pathname.replace(/(.)\/$/, '$1'), params: new URLSearchParams(location.search) };
}

export function href(path: string, params: Params, base = ''): string {
  const query = new URLSearchParams(base);
  for (const [name, value] of Object.entries(params)) {
    query.delete(name);
    for (const each of value ? [value].flat() : []) query.append(name, each);
  }
  // Both are allowed in a query, and names and baselines read better with them.
  const text = query.toString().replaceAll('%2F', '/').replaceAll('%3A', ':');
  return text ? `${path}?${text}` : path;
}

/** This view's address, with some parameters changed. */
export const hrefHere = (params: Params): string => href(location.pathname, params, location.search);

export function go(address: string): void {
  const from = location.pathname;
  history.pushState(null, '', address);
  store.changed();
  if (location.pathname === from) return;
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
}

export const setParams = (params: Params): void => go(hrefHere(params));

/** For changes too small to deserve a step of the Back button, and for filling in defaults. */
export function adjustParams(params: Params): void {
  history.replaceState(null, '', hrefHere(params));
  store.changed();
}

/** So that pages need only plain links. */
export function followLinksInPlace(): void {
  addEventListener('popstate', store.changed);
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const wantsElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (link?.origin !== location.origin || link.target || link.download || wantsElsewhere) return;
    event.preventDefault();
    go(link.href);
  });
}
