import { useBalance, type SweepResult } from "miden-hooks";
import { Button } from "../kit/controls";
import { Balance, Collect } from "../kit/funds";
import { Notice, type Said } from "../kit/notices";
import { STAKE } from "./rules";
import type { Seat } from "./useSeat";

function describeSweep({ outstanding = [] }: SweepResult): Said {
  return outstanding.length > 0
    ? { text: "A stake is still in play. Cash out again when the round is over.", tone: "warm" }
    : { text: "All is back in the main wallet.", tone: "good" };
}

/** A player's main wallet and session. */
export function Chips({ seat }: { seat: Seat }) {
  const { owner, chips, id, session } = seat;
  const { amount } = useBalance({ accountId: owner, assetId: chips });
  const isFunding = session.step !== "idle" && session.step !== "ready";
  const isEmpty = session.balance === 0n && seat.open.length === 0 && !session.isSweepUnfinished;
  return (
    <>
      <Balance accountId={owner} assetId={chips} label="Main wallet" unit="in the main wallet" />
      <Collect accountId={owner} />
      {/* It takes winnings by itself. A time-out is the player's decision. */}
      <Collect accountId={id ?? undefined} filter={({ standardPayment }) => !!standardPayment} />
      <ul className="list">
        <li>
          <span className="grow">Chips in the session</span>
          {/* With all its chips staked, a session is funded although it is not ready. */}
          <span className={session.isFunded ? "pill good" : "pill"}>
            {isFunding ? session.step : session.isFunded ? "funded" : "none yet"}
          </span>
          <output aria-label="Chips in the session">{String(session.balance)}</output>
        </li>
      </ul>
      <div className="row">
        {!session.isReady && (
          <Button
            quiet={session.isFunded}
            disabled={seat.isLoading || isFunding || (!session.error && amount < STAKE)}
            // The hook's own error also covers a set-up that went on by itself after a reload.
            onClick={() => session.initialize().catch(() => {})}
          >
            {session.isFunded ? `Add ${STAKE} chips` : `Fund a session with ${STAKE}`}
          </Button>
        )}
        {session.isFunded && (
          <Button quiet disabled={isEmpty} onClick={() => session.sweep()} done={describeSweep}>
            Cash out
          </Button>
        )}
      </div>
      <Notice error={session.error} />
    </>
  );
}
