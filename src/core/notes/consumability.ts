import type { AccountRef, NoteConsumability, NoteRef, PlainForms, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { badField } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { walletAccountOf } from "../wallet/account";
import { consumableFrom, heldAccounts } from "./read";
import { Trials } from "./trials";

/** When a note can be consumed. */
export type NoteConsumabilityStatus =
  { kind: "immediately" } | { kind: "afterBlock"; blockHeight: number } | { kind: "never" };

/** By account, the block from which it can consume a note, where 0 is now. Those that cannot are left out. */
export interface Openings {
  status: NoteConsumabilityStatus | null;
  accounts: [HexId, number][];
}

async function opensAt(backend: Backend, note: WholeNote, accountId: HexId, height: number): Promise<number> {
  if (note.payment) {
    const block = consumableFrom(note.payment, accountId);
    return block > height ? block : 0;
  }
  const outcome = await backend.part(Trials).together(accountId, (attempt) => attempt([note]));
  return typeof outcome === "object" ? 0 : Infinity;
}

export async function readOpenings(
  backend: Backend,
  { id, bytes }: PlainForms["noteRef"],
  accountId: HexId | null,
): Promise<Openings> {
  const { ledger, changes } = backend;
  if (accountId && accountId !== walletAccountOf(backend))
    await backend.part(AccountCache).require(accountId, "accountId");
  const held = accountId
    ? [accountId]
    : [...heldAccounts(backend)].filter((each) => !changes.snapshot.faucets.has(each));
  if (held.length === 0) return { status: null, accounts: [] };
  const status = await ledger.noteStatus(id);
  if (status === "consumed" || status === "processing") return { status: { kind: "never" }, accounts: [] };
  const note =
    (await ledger.wholeNote(id)) ??
    (bytes ? formats().describeNote(bytes) : await ledger.wholeNote(id, "sent"));
  if (!note) throw badField("note", `this store does not have all of note ${id}.`, "NOTE_NOT_FOUND");
  const [height, accounts] = [await ledger.height(), [] as Openings["accounts"]];
  for (const each of held) {
    const block = await opensAt(backend, note, each, height);
    if (block < Infinity) accounts.push([each, block]);
  }
  const first = Math.min(...accounts.map(([, block]) => block));
  // A script may look at the height.
  if (first > 0 && (first < Infinity || !note.payment)) changes.refreshAt("consumability", height + 1);
  if (first === Infinity) return { status: { kind: "never" }, accounts };
  return {
    status: first > 0 ? { kind: "afterBlock", blockHeight: first } : { kind: "immediately" },
    accounts,
  };
}

/** Who can consume a note, and when. */
export interface Consumability {
  /**
   * Whether the note can be consumed `"immediately"`, `"afterBlock"` or `"never"`. Null while that is
   * unknown, and if the store has no account.
   */
  status: NoteConsumabilityStatus | null;
  /** In hex, the accounts that can consume it, now or later. */
  accountIds: string[];
  /** The same, as the SDK's objects. */
  consumability: NoteConsumability[];
}

export function toConsumability({ status, accounts }: Openings): Consumability {
  return {
    status,
    accountIds: accounts.map(([id]) => id),
    consumability: accounts.map((entry) => formats().toObject("consumability", entry)),
  };
}

/** Whether one account, or any of the store's, can consume a note. It says nothing of what that costs. */
export function getNoteConsumability(
  miden: Miden,
  note: NoteRef,
  options: { accountId?: AccountRef } = {},
): Promise<Consumability> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = options.accountId ? backend.accountId(options.accountId, "accountId") : null;
    return toConsumability(
      await readOpenings(backend, formats().toPlain("noteRef", note, "note"), accountId),
    );
  });
}
