/**
 * A stored JSON object, as its text. It can go into an answer unparsed, which matters because parsing, measuring or
 * writing an object of very many keys cannot be interrupted.
 */
export class JsonText {
  constructor(readonly text: string) {}

  /** The same object with more members, whose keys it must not have already. */
  with(members: object): JsonText {
    const lists = [this.text, JSON.stringify(members)].map((text) => text.slice(1, -1));
    return new JsonText(`{${lists.filter(Boolean).join()}}`);
  }

  toJSON(): unknown {
    return JSON.parse(this.text);
  }
}
