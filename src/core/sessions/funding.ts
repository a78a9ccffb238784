import type { HexId } from "../../values/account-id";
import { amountOf, assetsOf, type Asset } from "../../values/assets";
import { AccountCache } from "../accounts/read";
import { NoteCache, type NoteEntry } from "../notes/read";
import { needsTrial, trialResults } from "../notes/trials";
import { collectOrThrow, freeAmong } from "../payments/collect";
import type { Backend } from "../runtime/backend";
import { fundingIn, type SessionSpec, type SessionState } from "./state";

/** What one payment to a session must add, and to what. */
export interface Expectation {
  held: bigint;
  wanted: bigint;
  /** Notes that are consumed along with it, but are no sign of it. */
  earlier: string[];
}

/** Tells when a session's funding has come, and consumes it. */
export class Funding {
  /** A stranger's note can pass for funding and then fail. It is left out, and the wait goes on. */
  private readonly failed = new Set<string>();

  constructor(
    private readonly backend: Backend,
    private readonly spec: SessionSpec,
    private readonly accountId: HexId,
    private readonly expected: Expectation,
    private readonly readSession: () => Promise<SessionState>,
  ) {}

  /** The notes of the session's asset, or of the one that pays its fees, that would only add to it. */
  async waiting(patienceMs: number = 0): Promise<NoteEntry[]> {
    const { backend, accountId } = this;
    const { assetId: feeAssetId, least } = backend.chain.facts.fee;
    const isWanted = (assets: Asset[]): boolean =>
      fundingIn(assets, this.spec) > 0n || (least > 0n && amountOf(assets, feeAssetId) > 0n);
    const notes = (await backend.part(NoteCache).read()).filter(
      ({ id, assets }) => !this.failed.has(id) && isWanted(assets),
    );
    return freeAmong(
      notes,
      accountId,
      notes.some(needsTrial) ? await trialResults(backend, accountId, patienceMs) : {},
    );
  }

  /** The notes to consume once there are enough. None if something else, such as useAutoConsume, has consumed them. */
  async arrived(): Promise<NoteEntry[] | undefined> {
    const { held, wanted, earlier } = this.expected;
    const gained = (await this.readSession()).balance - held;
    if (gained > 0n && gained >= wanted) return [];
    const notes = await this.waiting();
    const fresh = notes.filter(({ id }) => !earlier.includes(id)).flatMap(({ assets }) => assets);
    const { fee } = this.backend.chain.facts;
    const own = (await this.backend.part(AccountCache).read(this.accountId))?.assets ?? [];
    const canPayFee = amountOf([...own, ...assetsOf(notes)], fee.assetId) >= fee.least;
    return canPayFee &&
      fundingIn(fresh, this.spec) > 0n &&
      fundingIn(fresh, this.spec) >= wanted - (gained > 0n ? gained : 0n)
      ? notes
      : undefined;
  }

  /** Gives whether that was all the funding. */
  async receive(notes: NoteEntry[]): Promise<boolean> {
    const failures = await collectOrThrow(this.backend, this.accountId, notes);
    for (const id of failures.keys()) this.failed.add(id);
    return failures.size === 0 || (await this.arrived())?.length === 0;
  }
}
