import {
  accountIdsEqual,
  useConsume,
  useNoteStream,
  useSend,
  useSessionAccount,
  type StreamedNote,
} from "miden-hooks";
import { flip, STAKE, type Flip } from "./rules";

export type Role = "flipper" | "caller";

const holds = ({ assets }: Pick<StreamedNote, "assets">, assetId: string, amount: bigint) =>
  assets.length === 1 && assets[0].assetId === assetId && assets[0].amount === amount;

/** One player: a main wallet, the session that plays for it, and that session's part in the game. */
export function useSeat(role: Role, owner: string | undefined, chips: string | undefined) {
  const [sending, consuming] = [useSend(), useConsume()];
  const session = useSessionAccount({
    storagePrefix: "coin-flip",
    owner: owner ?? null,
    assetId: chips ?? null,
    minFunding: STAKE,
    pollIntervalMs: 500,
    fund: (to, { idempotencyKey }) =>
      sending.send({ from: owner!, to, assetId: chips!, amount: STAKE, idempotencyKey }),
  });
  const id = session.sessionAccountId;
  const isMe = (account: string | null | undefined) => !!id && !!account && accountIdsEqual(account, id);
  // Anyone can send this kind of note, with any inputs and any assets.
  const isOurs = (note: Flip) =>
    isMe(note.inputs[role]) &&
    note.inputs.token === chips &&
    note.inputs.stake === STAKE &&
    holds(note, chips, note.inputs.call ? 2n * STAKE : STAKE);
  const open = useNoteStream({ type: flip });
  const spent = useNoteStream({ type: flip, status: "consumed" });
  const { notes: received } = useNoteStream({ accountId: id, status: "all" });

  /** A pot that the caller took has timed out. Otherwise its winner has a payment with its serial number. */
  function outcomeOf(note: Flip): string | null {
    if (note.consumedBy === undefined) return null;
    const isByCaller = isMe(note.consumedBy) === (role === "caller");
    if (!note.inputs.call) return isByCaller ? null : "Not called in time";
    if (isByCaller) return role === "caller" ? "Won by time-out" : "Lost by time-out";
    const isPrize = (each: StreamedNote) =>
      isMe(each.to) && each.serialNumber?.join() === note.serialNumber.join();
    return received.some((each) => isPrize(each) && holds(each, chips!, 2n * STAKE)) ? "Won" : "Lost";
  }

  return {
    role,
    owner,
    chips,
    id,
    session,
    consume: consuming.consume,
    progress: [sending, consuming],
    isLoading: session.isLoading || open.isLoading || spent.isLoading,
    open: open.notes.filter(isOurs),
    results: spent.notes.filter(isOurs).flatMap((note) => {
      const outcome = outcomeOf(note);
      return outcome ? { id: note.id, outcome } : [];
    }),
  };
}

export type Seat = ReturnType<typeof useSeat>;
