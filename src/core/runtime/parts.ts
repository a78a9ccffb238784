/** A subject's own state: a class that is built from its owner, and is its own key. */
export type Part<Owner, T> = new (owner: Owner) => T;

/** Holds one of each part that has been asked for. Its owner lists none of them, so none is bundled unless used. */
export class Parts<Owner> {
  private readonly made = new Map<unknown, unknown>();

  constructor(private readonly owner: Owner) {}

  get<T>(Key: Part<Owner, T>): T {
    if (!this.made.has(Key)) this.made.set(Key, new Key(this.owner));
    return this.made.get(Key) as T;
  }
}
