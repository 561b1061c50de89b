/** Emscripten's loaders add handlers that would change how the whole process treats uncaught errors. */
export function withoutNewHandlers<Result>(load: () => Result): Result {
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const result = load();
  for (const event of events) {
    for (const listener of emitter.listeners(event)) {
      if (!before.has(listener)) emitter.off(event, listener as () => void);
    }
  }
  return result;
}
