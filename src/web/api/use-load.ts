import { useLayoutEffect, useState } from 'preact/hooks';
import { useToken } from './token.js';

export interface Load<Data> {
  data: Data | undefined;
  error: Error | undefined;
  reload: () => void;
}

/**
 * Runs `load` whenever `inputs` change, and cancels it when they do so again or the page is left. A change in
 * `version` loads again too, but keeps the old data or error on show meanwhile.
 */
export function useLoad<Data>(
  load: (signal: AbortSignal) => Promise<Data>,
  inputs: unknown,
  version?: unknown,
): Load<Data> {
  const key = JSON.stringify(inputs);
  const token = useToken();
  const [attempt, setAttempt] = useState(0);
  const [result, setResult] = useState<{ key: string; data?: Data; error?: Error }>();

  // A plain effect would wait for a frame to be painted before it sent the request.
  useLayoutEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    setResult((old) => (old?.key === key ? old : undefined));
    load(signal).then(
      (data) => signal.aborted || setResult({ key, data }),
      (error: unknown) => signal.aborted || setResult((old) => ({ ...old, key, error: error as Error })),
    );
    return () => controller.abort();
  }, [key, token, attempt, JSON.stringify(version)]);

  const { data, error } = result?.key === key ? result : {};
  function reload(): void {
    setResult((old) => old && { ...old, error: undefined });
    setAttempt((count) => count + 1);
  }
  return { data, error, reload };
}
