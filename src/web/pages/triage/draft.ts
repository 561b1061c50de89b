import { createStore } from '../../store.js';

const store = createStore();

const itemOf = (uuid: string): string => `lntq-note-${uuid}`;

export const getDraft = (uuid: string): string => sessionStorage.getItem(itemOf(uuid)) ?? '';

export function setDraft(uuid: string, text: string): void {
  if (text === '') sessionStorage.removeItem(itemOf(uuid));
  else sessionStorage.setItem(itemOf(uuid), text);
  store.changed();
}

/** A regression's unsent note. It lasts as long as the tab, through links and reloads. */
export function useDraft(uuid: string): string {
  store.useChanges();
  return getDraft(uuid);
}
