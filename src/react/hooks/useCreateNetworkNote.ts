import {
  createNetworkNote,
  type CreateNetworkNoteOptions,
  type NetworkNoteResult,
} from "../../core/network-notes/create";
import { useNetworkAction, type NetworkActionState } from "../network-action";

export interface UseCreateNetworkNoteResult extends NetworkActionState {
  /** Resolves once the note is submitted. `noteStatus` then says whether the node has run it. */
  createNetworkNote: (options: CreateNetworkNoteOptions) => Promise<NetworkNoteResult>;
}

/**
 * Sends a note that the node runs for a network account, and follows it. It needs SDK 0.17.
 *
 * @example
 * const { createNetworkNote } = useCreateNetworkNote();
 * await createNetworkNote({ accountId, target, script });
 */
export function useCreateNetworkNote(): UseCreateNetworkNoteResult {
  const [run, state] = useNetworkAction(createNetworkNote);
  return { createNetworkNote: run, ...state };
}
