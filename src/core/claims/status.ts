import type { Backend } from "../runtime/backend";
import { notesBeingSpent } from "../wallet/jobs";
import { encodeCode, type ClaimDetails } from "./code";
import { claimNoteOf, type ClaimNote } from "./note";

/** `"pending"`: its note is not on chain, so nothing backs it yet. `"closed"`: it was claimed or cancelled. */
export type ClaimStatus = "pending" | "open" | "closed";

/** A note with a claim's id and other metadata cannot be taken with its code, so only the very note counts. */
type Watched = Pick<ClaimNote, "id" | "nullifier" | "fingerprint">;

/** Asks the chain how claims stand, and about each block only once. */
export class ClaimWatch {
  /** By note id, the first block in which it may yet turn out to have been spent. */
  private readonly open = new Map<string, number>();
  private readonly closed = new Set<string>();
  private readonly notes = new Map<string, Watched>();

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => {
      if (!topics.has("all")) return;
      this.open.clear();
      this.closed.clear();
    });
  }

  /** The hooks that read an unfinished one read again at the next block. */
  async statusesOf(claims: Watched[]): Promise<ClaimStatus[]> {
    const { ledger, changes } = this.backend;
    const unfinished = claims.filter(({ id }) => !this.closed.has(id));
    if (unfinished.length > 0) {
      const height = await ledger.height();
      await this.ask(unfinished);
      changes.refreshAt("claims", height + 1);
    }
    const spending = await notesBeingSpent(this.backend);
    return claims.map(({ id }) => {
      const isBeingSpent = spending.has(id) || changes.snapshot.notes.get(id) === "processing";
      return this.closed.has(id) || isBeingSpent ? "closed" : this.open.has(id) ? "open" : "pending";
    });
  }

  /** Made once for each claim, since a list of them is read again with every block. */
  async noteOf(details: ClaimDetails): Promise<Watched> {
    const code = encodeCode(details);
    if (!this.notes.has(code)) this.notes.set(code, await claimNoteOf(this.backend, details));
    return this.notes.get(code)!;
  }

  isSpent(id: string): boolean {
    return this.closed.has(id);
  }

  private async ask(claims: Watched[]): Promise<void> {
    const { chain } = this.backend;
    const unseen = claims.filter(({ id }) => !this.open.has(id));
    const blocks = new Map([...this.open, ...(unseen.length > 0 ? await chain.findNotes(unseen) : [])]);
    const onChain = claims.filter(({ id }) => blocks.has(id));
    if (onChain.length === 0) return;
    const from = Math.min(...onChain.map(({ id }) => blocks.get(id)!));
    const { spent, tip } = await chain.findSpent(
      onChain.map(({ nullifier }) => nullifier),
      from,
    );
    for (const { id, nullifier } of onChain) {
      if (spent.includes(nullifier)) this.closed.add(id);
      this.open.set(id, Math.max(tip + 1, blocks.get(id)!));
    }
  }
}
