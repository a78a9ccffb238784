import type { WholeNote } from "../../driver";
import type { HexId } from "../../values/account-id";
import { badField } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { spenderOf } from "../notes/takers";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { requireNetwork } from "./create";

/** What has come of a network note. */
export interface NetworkNoteState {
  /**
   * - `pending`: the node has yet to run it, and `reason` may say why.
   * - `consumed`: its target has taken it.
   * - `takenElsewhere`: another account has, as when its sender takes it back.
   * - `failed`: the node has given it up.
   */
  status: "pending" | "consumed" | "takenElsewhere" | "failed";
  /** The node's last error, or null. It may quote a script's author, so show it as text. */
  reason: string | null;
  /** How often the node has tried in vain, while the note is unspent. */
  attempts: number;
}

/** Null while it is unspent. */
async function takerOf(backend: Backend, note: WholeNote): Promise<HexId | null> {
  const [from] = (await backend.chain.findNotes([note])).values();
  return from === undefined ? null : spenderOf(backend, note.nullifier, from);
}

/** One that may still change is read again at the next block. */
export async function readNetworkNote(backend: Backend, id: string): Promise<NetworkNoteState> {
  const { ledger, changes } = backend;
  const network = requireNetwork(backend, "Following a network note");
  const [height, note] = [await ledger.height(), await ledger.wholeNote(id, "sent")];
  if (note && !note.networkTarget) throw badField("noteId", `note ${id} is not a network note.`);
  const taker = note && (await takerOf(backend, note));
  if (taker)
    return {
      status: taker === note.networkTarget ? "consumed" : "takenElsewhere",
      reason: null,
      attempts: 0,
    };
  const tried = await network.attemptsAt(id);
  if (tried?.isConsumed && !note) return { status: "consumed", reason: null, attempts: 0 };
  changes.refreshAt("network", height + 1);
  return {
    status: tried?.isGivenUp ? "failed" : "pending",
    reason: tried?.lastError ?? null,
    attempts: tried?.count ?? 0,
  };
}

/** How a network note stands, and the node's reason if it could not run it. */
export function getNetworkNote(miden: Miden, noteId: string): Promise<NetworkNoteState> {
  return act(miden, (backend) => readNetworkNote(backend, parseDigest(noteId, "noteId")));
}
