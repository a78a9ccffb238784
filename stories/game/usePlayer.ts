import { useBalance, useNoteStream, useSend, useSessionAccount, useWaitForCommit } from "miden-hooks";
import { BUY_IN, type Mark } from "./rules";

/** One seat: a main wallet, the session that plays for it, and that session's notes. */
export function usePlayer(mark: Mark, owner: string, assetId: string) {
  const sending = useSend();
  const { waitForCommit } = useWaitForCommit();
  const session = useSessionAccount({
    storagePrefix: "tic-tac-toe",
    owner,
    assetId,
    minFunding: BUY_IN,
    pollIntervalMs: 500,
    fund: (to) => sending.send({ from: owner, to, assetId, amount: BUY_IN }),
  });
  const id = session.sessionAccountId;
  const sent = useNoteStream({ status: "all", sender: id });
  const received = useNoteStream({ status: "all", accountId: id ?? undefined });
  return {
    mark,
    session,
    sending,
    wallet: useBalance({ accountId: owner, assetId }),
    isLoading: session.isLoading || sent.isLoading,
    sent: id ? sent.notes : [],
    received: id ? received.notes : [],
    /** Signed by the session's own key, so there is no prompt. */
    async post(to: string, amount: bigint, attachment: bigint[]) {
      const { txId } = await sending.send({ from: id!, to, assetId, amount, attachment, noteType: "public" });
      await waitForCommit(txId, { timeoutMs: 60_000, intervalMs: 300 });
    },
  };
}

export type Player = ReturnType<typeof usePlayer>;
