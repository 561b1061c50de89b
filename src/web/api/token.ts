import { createStore } from '../store.js';

// GraphiQL's page reads the same item.
const ITEM = 'lntq-token';

const store = createStore();

export const getToken = (): string => localStorage.getItem(ITEM) ?? '';

export function setToken(token: string): void {
  localStorage.setItem(ITEM, token.trim());
  store.changed();
}

export function useToken(): string {
  store.useChanges();
  return getToken();
}

/** The first start prints a link with a token in its fragment, which must not stay in the address bar. */
export function takeTokenFromLink(): void {
  function take(): void {
    const token = new URLSearchParams(location.hash.slice(1)).get('token');
    if (!token) return;
    history.replaceState(null, '', location.pathname + location.search);
    setToken(token);
  }
  take();
  addEventListener('hashchange', take);
}
