/** From now on, Ctrl-C and its kin abort this signal instead of ending the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(event, () => {
      controller.abort();
    });
  }
  return controller.signal;
}
