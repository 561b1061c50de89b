import { useState } from 'preact/hooks';

export interface Action {
  isBusy: boolean;
  error: Error | undefined;
  run: (work: () => Promise<unknown>) => void;
  /** Runs the last work again. */
  retry: () => void;
}

/** The state of a person's changes. `after` hears of a failure too, as part of the work may have been done. */
export function useAction(after: () => void): Action {
  const [state, setState] = useState<{ isBusy?: boolean; error?: Error; work?: () => Promise<unknown> }>({});
  function run(work: () => Promise<unknown>): void {
    setState({ isBusy: true });
    work()
      .then(
        () => setState({}),
        (error: unknown) => setState({ error: error as Error, work }),
      )
      .finally(after);
  }
  return {
    isBusy: state.isBusy ?? false,
    error: state.error,
    run,
    retry: () => state.work && run(state.work),
  };
}
