import { createStore } from '../store.js';
import { PREFIX } from '../url.js';

// GraphiQL's page reads the same item. Two servers on one host must not be sent each other's tokens.
const ITEM = `lntq-token${PREFIX}`;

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
