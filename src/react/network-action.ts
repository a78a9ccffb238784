import type { NetworkNoteResult } from "../core/network-notes/create";
import type { NetworkNoteState } from "../core/network-notes/status";
import type { TransactionOptions } from "../core/pipeline/plan";
import type { Miden } from "../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "./action";
import { useNetworkNote } from "./hooks/useNetworkNote";

export interface NetworkActionState extends TransactionState<NetworkNoteResult> {
  /** What `useNetworkNote` says of the last call's note. It is `"failed"` too if the transaction was discarded. */
  noteStatus: NetworkNoteState["status"] | null;
  /** The node's last error for that note, or null. It may quote a script's author, so show it as text. */
  reason: string | null;
}

/** The state of an action that sends a network note, which it then follows. */
export function useNetworkAction<Options extends TransactionOptions>(
  action: (miden: Miden, options: Options) => Promise<NetworkNoteResult>,
): [(options: Options) => Promise<NetworkNoteResult>, NetworkActionState] {
  const [run, state] = useTransactionAction(action);
  const isSent = state.stage === "complete";
  const { status, reason } = useNetworkNote(
    isSent && state.status === "committed" ? state.result!.noteId : null,
  );
  const noteStatus = !isSent ? null : state.status === "discarded" ? "failed" : (status ?? "pending");
  return [run, { ...state, noteStatus, reason }];
}
