import { useLayoutEffect, useReducer } from 'preact/hooks';

/** Something outside the components that they are drawn from. */
export interface Store {
  changed: () => void;
  /** A hook that draws its component again at each change. */
  useChanges: () => void;
}

export function createStore(): Store {
  const listeners = new Set<() => void>();
  return {
    changed() {
      for (const listener of listeners) listener();
    },
    useChanges() {
      const [, redraw] = useReducer((count: number) => count + 1, 0);
      useLayoutEffect(() => {
        const listener = (): void => redraw(undefined);
        listeners.add(listener);
        return () => listeners.delete(listener);
      }, []);
    },
  };
}
