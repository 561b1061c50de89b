const MAX_WARNINGS = 100;

/** Collects warnings, and only counts those past the first hundred. */
export class Warnings {
  private readonly messages: string[] = [];
  private count = 0;

  /** Takes a function so that a message which is only counted is never built. */
  add(message: () => string): void {
    if (++this.count <= MAX_WARNINGS) this.messages.push(message());
  }

  list(): string[] {
    const rest = this.count - this.messages.length;
    return rest > 0 ? [...this.messages, `Further warnings not shown: ${rest}`] : this.messages;
  }
}
