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
 * Sends a note that the node runs for a network account, and follows it.
 *
 * It needs SDK 0.17. See `docs/guides/network-notes.md`.
 *
 * @category Contracts
 * @example
 * ```tsx
 * import { increment } from "./increment"; // From the guide to network notes.
 *
 * type Props = { accountId: string; target: string };
 *
 * export function AddOne({ accountId, target }: Props) {
 *   const { createNetworkNote, noteStatus } = useCreateNetworkNote();
 *   const add = () => createNetworkNote({ accountId, target, script: increment });
 *   return <button onClick={add}>Add 1 ({noteStatus ?? "not sent"})</button>;
 * }
 * ```
 */
export function useCreateNetworkNote(): UseCreateNetworkNoteResult {
  const [run, state] = useNetworkAction(createNetworkNote);
  return { createNetworkNote: run, ...state };
}
