import {
  useBalance,
  useBatch,
  useNoteStream,
  useSend,
  useSessionAccount,
  useWaitForCommit,
} from "miden-hooks";
import { move } from "./notes";
import { BUY_IN, MESSAGE, once, STAKE, type Mark, type Move } from "./rules";

/** One seat: a main wallet, the session that plays for it, and that session's notes. */
export function usePlayer(mark: Mark, owner: string, assetId: string) {
  const sending = useSend();
  const playing = useBatch();
  const { waitForCommit } = useWaitForCommit();
  const session = useSessionAccount({
    storagePrefix: "tic-tac-toe",
    owner,
    assetId,
    minFunding: BUY_IN,
    pollIntervalMs: 500,
    fund: (to, { idempotencyKey }) =>
      sending.send({ from: owner, to, assetId, amount: BUY_IN, idempotencyKey }),
  });
  const id = session.sessionAccountId;
  const sent = useNoteStream({ status: "all", sender: id });
  const received = useNoteStream({ status: "all", accountId: id });
  const moves = useNoteStream({ type: move, status: "all", sender: id });
  const committed = ({ txId }: { txId: string }) =>
    waitForCommit(txId, { timeoutMs: 60_000, intervalMs: 300 });

  return {
    mark,
    owner,
    session,
    progress: [sending, playing],
    isEmpty: session.balance === 0n && !session.isSweepUnfinished,
    moves: id ? moves.notes : [],
    wallet: useBalance({ accountId: owner, assetId }),
    isLoading: session.isLoading || sent.isLoading || received.isLoading || moves.isLoading,
    sent: id ? sent.notes : [],
    received: id ? received.notes : [],
    // Both are signed by the session's own key, so there is no prompt.
    stake: (to: string) =>
      sending
        .send({
          from: id!,
          to,
          assetId,
          amount: STAKE,
          attachment: [MESSAGE.stake],
          noteType: "public",
          ...once("stake", id!),
        })
        .then(committed),
    /** Takes the chip of the move that it answers, and sends its own, with one proof. */
    play: (opponent: string, turn: number, cell: number, answered: Move | undefined) =>
      playing
        .batch({
          accountId: id!,
          ...once("move", id!, turn),
          consume: answered ? [answered] : [],
          notes: [
            {
              type: move,
              to: opponent,
              inputs: { opponent, turn, cell },
              assets: [{ assetId, amount: 1n }],
              noteType: "public",
            },
          ],
        })
        .then(committed),
  };
}

export type Player = ReturnType<typeof usePlayer>;
