import { useAutoConsume, useBalance, useMultiSend } from "miden-hooks";
import { useState } from "react";
import { Button, Card, Figure, Notice, Stages } from "../kit/ui";
import { BUY_IN, MARKS, MESSAGE, replay, STAKE, type Game, type Mark } from "./rules";
import { usePlayer, type Player } from "./usePlayer";

function Glyph({ mark }: { mark: Mark }) {
  return (
    <svg className={`mark ${mark}`} viewBox="0 0 24 24" aria-hidden>
      {mark === "X" ? <path d="M4 4l16 16M20 4L4 20" /> : <circle cx="12" cy="12" r="9" />}
    </svg>
  );
}

function Seat({ player, game, table }: { player: Player; game: Game; table: string }) {
  const { mark, session, progress, wallet } = player;
  const hasStaked = game.staked.includes(mark);
  const isSettled = game.winners.length > 0 && game.paid.length === game.winners.length;
  return (
    <Card title={`Player ${mark}`} aside={<Glyph mark={mark} />}>
      <Figure label="Main wallet" value={wallet.formatted} unit="in the main wallet" />
      <ul className="list">
        <li>
          Session{" "}
          <span className={session.isReady ? "pill good" : "pill"}>
            {isSettled && !session.isReady ? "closed" : session.step}
          </span>
        </li>
        <li>
          Chips in the session <strong>{String(session.balance)}</strong>
        </li>
        <li>
          Stake{" "}
          <span className={hasStaked ? "pill good" : "pill"}>
            {hasStaked ? `${STAKE} placed` : "not placed"}
          </span>
        </li>
      </ul>
      {isSettled ? (
        <Button
          disabled={session.balance === 0n && !session.isSweepUnfinished}
          onClick={() => session.sweep()}
        >
          Sweep to main wallet
        </Button>
      ) : !session.isReady ? (
        <Button
          disabled={player.isLoading || session.step !== "idle" || wallet.amount < BUY_IN}
          onClick={session.initialize}
        >
          Fund a session with {String(BUY_IN)}
        </Button>
      ) : (
        !hasStaked && (
          <Button disabled={player.isLoading} onClick={() => player.stake(table)}>
            Stake {String(STAKE)}
          </Button>
        )
      )}
      <Stages stage={progress.stage} waitingOn={progress.waitingOn} />
    </Card>
  );
}

function statusOf({ staked, winners, turn }: Game): string {
  if (staked.length < 2) return "Waiting for stakes";
  if (winners.length === 0) return `${MARKS[turn % 2]} to move`;
  return winners.length === 2 ? "A draw" : `${winners[0]} wins`;
}

export function Table({ cast }: { cast: Record<Mark | "chips" | "table", string> }) {
  const players = { X: usePlayer("X", cast.X, cast.chips), O: usePlayer("O", cast.O, cast.chips) };
  const game = replay(
    { X: players.X.moves, O: players.O.moves },
    { X: players.X.sent, O: players.O.sent },
    { X: players.X.received, O: players.O.received },
    cast.table,
  );
  const [pending, setPending] = useState<{ turn: number; cell: number }>();
  const [error, setError] = useState<Error>();
  const pot = useBalance({ accountId: cast.table, assetId: cast.chips });
  const payout = useMultiSend();
  useAutoConsume({ accountId: cast.table });

  const [mover, opponent] = [players[MARKS[game.turn % 2]], players[MARKS[(game.turn + 1) % 2]]];
  const pendingCell = pending?.turn === game.turn ? pending.cell : undefined;
  const canMove = game.staked.length === 2 && game.winners.length === 0 && pendingCell === undefined;

  function move(cell: number) {
    setPending({ turn: game.turn, cell });
    setError(undefined);
    mover
      .play(
        opponent.session.sessionAccountId!,
        game.turn,
        cell,
        opponent.moves.find(({ inputs }) => inputs.turn === BigInt(game.turn - 1)),
      )
      .catch((cause: Error) => {
        setPending(undefined);
        setError(cause);
      });
  }

  const payWinners = () =>
    payout.sendMany({
      from: cast.table,
      assetId: cast.chips,
      noteType: "public",
      recipients: game.winners.map((mark) => ({
        to: players[mark].session.sessionAccountId!,
        amount: (2n * STAKE) / BigInt(game.winners.length),
        attachment: [MESSAGE.payout],
      })),
    });
  const isPaid = game.paid.length > 0;

  return (
    <div className="columns">
      <Seat player={players.X} game={game} table={cast.table} />
      <Card title={statusOf(game)} aside={<span className="pill warm">Pot: {pot.formatted}</span>}>
        <div className="board">
          {game.board.map((mark, cell) => (
            <button
              key={cell}
              aria-label={`Cell ${cell + 1}: ${mark ?? "empty"}`}
              className={game.winningLine.includes(cell) ? "winning" : cell === pendingCell ? "pending" : ""}
              disabled={!canMove || mark !== null}
              onClick={() => move(cell)}
            >
              {(mark || cell === pendingCell) && <Glyph mark={mark ?? mover.mark} />}
            </button>
          ))}
        </div>
        <Notice error={error} />
        {game.winners.length > 0 && !isPaid && (
          <Button disabled={pot.amount < 2n * STAKE} onClick={payWinners}>
            Pay out the pot
          </Button>
        )}
        {payout.isLoading && <Stages stage={payout.stage} waitingOn={payout.waitingOn} />}
        {isPaid && (
          <Button
            quiet
            disabled={MARKS.some(
              (mark) => players[mark].session.balance > 0n || players[mark].session.isSweepUnfinished,
            )}
            onClick={() => MARKS.forEach((mark) => players[mark].session.reset())}
          >
            New game
          </Button>
        )}
      </Card>
      <Seat player={players.O} game={game} table={cast.table} />
    </div>
  );
}
