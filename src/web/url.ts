// The address holds every view's state, so that any view can be bookmarked or sent to someone.
import { href, type Params, putLinksUnder } from '../formats/page-links.js';
import { createStore } from './store.js';

export { href, type Params };

/** The path under which a proxy serves the pages, which is whatever comes before this script's `/assets`. */
export const PREFIX = new URL('..', import.meta.url).pathname.slice(0, -1);
putLinksUnder(PREFIX);

/** As a command needs it. */
export const SERVER_URL = location.origin + PREFIX;

const pathHere = (): string => location.pathname.slice(PREFIX.length).replace(/\/$/, '') || '/';

const store = createStore();

export function useUrl(): { path: string; params: URLSearchParams } {
  store.useChanges();
  return { path: pathHere(), params: new URLSearchParams(location.search) };
}

/** This view's address, with some parameters changed. */
export const hrefHere = (params: Params): string => href(pathHere(), params, location.search);

export function go(address: string): void {
  const from = location.pathname;
  history.pushState(null, '', address);
  store.changed();
  if (location.pathname === from) return;
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
}

/** Leaves no step for the Back button. */
export function goInstead(address: string): void {
  history.replaceState(null, '', address);
  store.changed();
}

export const setParams = (params: Params): void => go(hrefHere(params));

/** For changes too small to deserve a step of the Back button, and for filling in defaults. */
export const adjustParams = (params: Params): void => goInstead(hrefHere(params));

/** So that pages need only plain links. */
export function followLinksInPlace(): void {
  addEventListener('popstate', store.changed);
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const wantsElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    // The repository can be on the same host, outside the prefix.
    if (!link?.href.startsWith(`${SERVER_URL}/`) || link.target || link.download || wantsElsewhere) return;
    event.preventDefault();
    go(link.href);
  });
}
