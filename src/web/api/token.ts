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
