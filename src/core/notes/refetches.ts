import type { Formats, Store } from "../../driver";
import { formats } from "../../drivers";
import type { Envelope } from "../../platform/transport";
import { within } from "../../values/async";

interface Page {
  /** The notes that waited when it was asked for. A later one may be newer than the page. */
  keys: ReadonlySet<string>;
  envelopes?: Envelope[];
}

/** Fetches pages of mail again, for notes whose envelopes were not kept. A slow page holds up only its own notes. */
export class Refetches {
  private readonly pages = new Map<string, Page>();
  private readonly missing = new Set<string>();
  private keys: ReadonlySet<string> = new Set();

  /** `onLate` is called when a page comes after `patienceMs`. */
  constructor(
    private readonly store: Store,
    private readonly patienceMs: number,
    private readonly onLate: () => void,
  ) {}

  /** Whether this round has had to pass a note over. */
  get isWaiting(): boolean {
    return this.missing.size > 0;
  }

  startRound(keys: string[]): void {
    this.keys = new Set(keys);
    this.missing.clear();
  }

  /** Null if the transport no longer has it, and undefined if its page failed or has yet to come. */
  async find(key: string, tag: number, id: string, cursor: string): Promise<Envelope | null | undefined> {
    const name = `${tag}/${cursor}`;
    const known = this.pages.get(name);
    if (!this.missing.has(name) && (!known || (known.envelopes && !known.keys.has(key))))
      await this.fetch(name, tag, BigInt(cursor));
    const { envelopes, keys } = this.pages.get(name) ?? {};
    if (!envelopes || !keys?.has(key)) return void this.missing.add(name);
    const isWanted = (read: ReturnType<Formats["readEnvelope"]>): boolean =>
      read.id === id && read.tag() !== null;
    return envelopes.find((each) => isWanted(formats().readEnvelope(each))) ?? null;
  }

  clear(): void {
    this.pages.clear();
  }

  private async fetch(name: string, tag: number, cursor: bigint): Promise<void> {
    const page: Page = { keys: this.keys };
    const fetching = this.store.chain.transport?.fetch([tag], cursor).then(
      ({ envelopes }) => (page.envelopes = envelopes),
      () => void this.pages.delete(name),
    );
    if (!fetching) return;
    this.pages.set(name, page);
    if (!(await within(fetching, this.patienceMs))) void fetching.then((came) => came && this.onLate());
  }
}
