import { Button, Card } from "../kit/controls";
import { amounts, Balance, Collect, Incoming } from "../kit/funds";
import { Notice } from "../kit/notices";
import { Glyph } from "./Glyph";
import { BUY_IN, CHIPS_EACH, STAKE, type Game } from "./rules";
import type { Player } from "./usePlayer";

export function Seat({
  player,
  game,
  table,
  chips,
}: {
  player: Player;
  game: Game;
  table: string;
  chips: string;
}) {
  const { mark, owner, session, progress, wallet } = player;
  const hasStaked = game.staked.includes(mark);
  const isSettled = game.winners.length > 0 && game.paid.length === game.winners.length;
  return (
    <Card title={`Player ${mark}`} aside={<Glyph mark={mark} />} progress={progress}>
      <Balance accountId={owner} assetId={chips} label="Main wallet" unit="in the main wallet" />
      {/* It takes its first chips by itself. A sweep collects its own payment. */}
      <Collect accountId={owner} filter={({ amount }) => amount === CHIPS_EACH} />
      <ul className="list">
        <li>
          Session{" "}
          <span className={session.isReady ? "pill good" : "pill"}>
            {isSettled && !session.isReady ? "closed" : session.step}
          </span>
        </li>
        <li>
          <span className="grow">Chips in the session</span>
          <Incoming accountId={session.sessionAccountId} />
          <output aria-label="Chips in the session">{String(session.balance)}</output>
        </li>
        <li>
          Stake{" "}
          <span className={hasStaked ? "pill good" : "pill"}>
            {hasStaked ? `${STAKE} placed` : "not placed"}
          </span>
        </li>
        {session.abandoned.map(({ accountId, assets, sweep }) => (
          <li key={accountId}>
            An earlier session has {amounts(assets) || "a payment"}
            <Button quiet onClick={() => sweep()}>
              Take it back
            </Button>
          </li>
        ))}
      </ul>
      {isSettled ? (
        <Button disabled={player.isEmpty} onClick={() => session.sweep()}>
          Sweep to main wallet
        </Button>
      ) : !session.isReady ? (
        <Button
          disabled={player.isLoading || session.step !== "idle" || (!session.error && wallet.amount < BUY_IN)}
          // The hook's own error also covers a set-up that went on by itself after a reload.
          onClick={() => session.initialize().catch(() => {})}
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
      {!isSettled && <Notice error={session.error} />}
    </Card>
  );
}
