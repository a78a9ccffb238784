import { useSandbox, useSyncState } from "miden-hooks";
import type { ReactNode } from "react";
import { useChain } from "../kit/chain";
import { Button } from "../kit/controls";
import { HEADS, MAX_BLOCKS, type Flip } from "./rules";
import type { Seat } from "./useSeat";

/** An offer or a pot. `children` are the moves of the player whose turn it is. */
function Round({ seat, note, children }: { seat: Seat; note: Flip; children: ReactNode }) {
  const { call, callBy, revealBy } = note.inputs;
  const left = Number(call ? revealBy : callBy) - useSyncState().syncHeight;
  const isMyTurn = !!call === (seat.role === "flipper");
  const { mine } = useSandbox();
  const isSandbox = useChain() === "sandbox";
  const take = (accountId: string) => seat.consume({ accountId, notes: [note] });
  return (
    <div className="round">
      <div className="row">
        <span className="coin" aria-hidden>
          ?
        </span>
        <p className="grow">
          <strong>
            {call
              ? `A pot of ${note.amount}, called ${call === HEADS ? "heads" : "tails"}`
              : `An offer of ${note.amount}`}
          </strong>
          <br />
          <span className="muted">
            {left > 0
              ? `${isMyTurn ? "You have" : "They have"} ${left} blocks to ${call ? "reveal" : "call"}.`
              : `${isMyTurn ? "Your" : "Their"} time is up.`}
          </span>
        </p>
      </div>
      <div className="row">
        {isMyTurn ? (
          children
        ) : (
          <>
            <Button quiet={left > 0} onClick={() => take(seat.id!)}>
              {call ? "Take the pot" : "Take the stake back"}
            </Button>
            <Button quiet onClick={() => take(seat.owner!)}>
              Try as an outsider
            </Button>
            {isSandbox && left > 0 && left <= 2 * MAX_BLOCKS && (
              <Button quiet onClick={() => mine(left)}>
                Let the time run out
              </Button>
            )}
          </>
        )}
      </div>
    </div>
  );
}

export function Rounds({ seat, moves }: { seat: Seat; moves: (note: Flip) => ReactNode }) {
  return (
    <>
      {seat.open.map((note) => (
        <Round key={note.id} seat={seat} note={note}>
          {moves(note)}
        </Round>
      ))}
      <ul className="list" data-empty="No round has ended yet.">
        {seat.results.map(({ id, outcome }, at) => (
          <li key={id}>
            <span className="grow">Round {at + 1}</span>
            <output
              aria-label={`Round ${at + 1}`}
              className={outcome.startsWith("Won") ? "pill good" : "pill"}
            >
              {outcome}
            </output>
          </li>
        ))}
      </ul>
    </>
  );
}
