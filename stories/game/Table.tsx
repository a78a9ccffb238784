import { useBalance, useMultiSend } from "miden-hooks";
import { useEffect, useState } from "react";
import { Button, Card, useMove } from "../kit/controls";
import { Collect } from "../kit/funds";
import { Glyph } from "./Glyph";
import { MARKS, MESSAGE, once, replay, STAKE, type Game, type Mark } from "./rules";
import { Seat } from "./Seat";
import { usePlayer, type Player } from "./usePlayer";

function Board({ game, players }: { game: Game; players: Record<Mark, Player> }) {
  const { move, isBusy } = useMove();
  const [last, setLast] = useState<{ turn: number; cell: number }>();
  const [mover, opponent] = [players[MARKS[game.turn % 2]], players[MARKS[(game.turn + 1) % 2]]];
  const pendingCell = isBusy && last?.turn === game.turn ? last.cell : undefined;
  const canMove = game.staked.length === 2 && game.winners.length === 0 && !isBusy;

  function play(cell: number) {
    const answered = opponent.moves.find(({ inputs }) => inputs.turn === BigInt(game.turn - 1));
    setLast({ turn: game.turn, cell });
    void move(() => mover.play(opponent.session.sessionAccountId!, game.turn, cell, answered));
  }

  return (
    <div className="board">
      {game.board.map((mark, cell) => (
        <button
          key={cell}
          aria-label={`Cell ${cell + 1}: ${mark ?? "empty"}`}
          className={game.winningLine.includes(cell) ? "winning" : cell === pendingCell ? "pending" : ""}
          aria-disabled={!canMove || mark !== null}
          onClick={() => canMove && mark === null && play(cell)}
        >
          {(mark || cell === pendingCell) && <Glyph mark={mark ?? mover.mark} />}
        </button>
      ))}
    </div>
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
  const pot = useBalance({ accountId: cast.table, assetId: cast.chips });
  const payout = useMultiSend();
  const isPaid = game.paid.length > 0;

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
      ...once("payout", players.X.session.sessionAccountId!),
    });

  // "New game" ends X's session. O's follows here, so that a reload between the two leaves no half of a game.
  const { X, O } = players;
  const isHalfReset = !X.isLoading && !X.session.sessionAccountId && game.staked.includes("O") && O.isEmpty;
  const { reset } = O.session;
  useEffect(() => void (isHalfReset && reset()), [isHalfReset, reset]);

  return (
    <div className="columns">
      <Seat player={X} game={game} {...cast} />
      <Card
        title={statusOf(game)}
        aside={
          <span className="pill warm">
            Pot: <output aria-label="Pot">{pot.formatted}</output>
          </span>
        }
        progress={[payout]}
      >
        <Collect accountId={cast.table} />
        <Board game={game} players={players} />
        {isPaid && (
          <p>
            The pot of {String(2n * STAKE)} went to {game.paid.join(" and ")}.
          </p>
        )}
        {game.winners.length > 0 && !isPaid && (
          <Button disabled={pot.amount < 2n * STAKE} onClick={payWinners}>
            Pay out the pot
          </Button>
        )}
        {isPaid && (
          <Button quiet disabled={!X.isEmpty || !O.isEmpty} onClick={X.session.reset}>
            New game
          </Button>
        )}
      </Card>
      <Seat player={O} game={game} {...cast} />
    </div>
  );
}
