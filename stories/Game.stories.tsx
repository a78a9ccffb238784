import type { Meta, StoryObj } from "@storybook/react-vite";
import { useMint } from "miden-hooks";
import { Caller } from "./flip/Caller";
import { Flipper } from "./flip/Flipper";
import { CHIPS_EACH, MARKS, once, type Mark } from "./game/rules";
import { Table } from "./game/Table";
import { useCast } from "./kit/cast";
import { Button, Card } from "./kit/controls";
import { Page } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";

function GameApp() {
  const { cast, faucet, wallet, isLoading } = useCast<Mark | "Chips" | "Table">("Game");
  const minting = useMint();
  const { Chips: chips, X, O, Table: table } = cast;

  /** It can be repeated after a reload, and from any tab. The table comes last, and shows that all is dealt. */
  async function deal() {
    const faucetId = await faucet("Chips", "CHIP", 0);
    for (const mark of MARKS) {
      const targetAccountId = await wallet(mark);
      await minting.mint({ faucetId, targetAccountId, amount: CHIPS_EACH, ...once("deal", targetAccountId) });
    }
    await wallet("Table");
  }

  return (
    <Page
      title="Tic-tac-toe for chips"
      lead="Each player funds a session once, then plays without prompts. A move is a typed note that carries one chip to the opponent, whose answer takes it with the same proof. The table is a wallet that both players trust with the stakes."
    >
      {chips && X && O && table ? (
        <Table cast={{ chips, X, O, table }} />
      ) : (
        <Card title="Set up the table" progress={[minting]}>
          <p className="muted">
            Creates a faucet, and two main wallets with {String(CHIPS_EACH)} chips each.
          </p>
          <Button disabled={isLoading} onClick={deal}>
            Deal chips
          </Button>
        </Card>
      )}
    </Page>
  );
}

export default {
  title: "Game",
  component: GameApp,
  parameters: { source: ["Game.", "game/"] },
} satisfies Meta;

export const TicTacToe: StoryObj = {
  name: "Tic-tac-toe",
  // It picks the game up wherever it stands, so the page may be reloaded during the moves.
  play: walkthrough(async (user) => {
    const isNewGame = await user.until(() => {
      const button = user.scope().getByRole("button", { name: /^(Deal chips|Cell 5: X)$/ });
      if (button.matches(".primary[aria-disabled=true]")) throw new Error("The accounts are still loading.");
      return button.textContent === "Deal chips";
    });
    if (isNewGame) {
      await user.click("Deal chips");
      for (const mark of MARKS) await user.click(/^Fund a session/, `Player ${mark}`);
      for (const mark of MARKS) await user.click("Stake 10", `Player ${mark}`);
    }
    for (const [turn, cell] of [5, 2, 1, 3, 9].entries()) {
      const button = await user.until(() =>
        user.scope().getByRole("button", { name: new RegExp(`^Cell ${cell}:`) }),
      );
      if (button.ariaLabel?.endsWith("empty")) await user.click(`Cell ${cell}: empty`);
      await user.until(() => user.scope().getByRole("button", { name: `Cell ${cell}: ${MARKS[turn % 2]}` }));
    }
    await user.sees("X wins");
    await user.click("Pay out the pot");
    for (const mark of MARKS) await user.click("Sweep to main wallet", `Player ${mark}`);
    // X gains the stake of 10, and has made one move more.
    await user.reads("Main wallet", "109", "Player X");
    await user.reads("Main wallet", "91", "Player O");
  }),
};

export const CoinFlip: StoryObj = {
  name: "Coin flip",
  render: () => (
    <Page
      title="Coin flip"
      lead="The flipper stakes on a hidden coin, and the caller matches the stake and calls it. A note's script pays the winner when the coin is revealed. If either walks away, the other takes the note after a time-out. Nobody holds the pot."
    >
      <div className="columns">
        <Caller />
        <Flipper />
      </div>
    </Page>
  ),
  parameters: { source: ["flip/"] },
  play: walkthrough(async (user) => {
    for (const button of ["Open a table", "Fund a session with 10", "Invite a flipper"])
      await user.click(button, "Caller");
    const { value } = (await user.field("Link", "Caller")) as HTMLInputElement;
    await user.fill("Link", value, "Flipper");
    for (const button of ["Join the table", "Fund a session with 10", "Flip for 10"])
      await user.click(button, "Flipper");
    await user.click("Call heads");

    await user.click("Take the pot");
    await user.sees(/the other player still has time/, "Caller");
    await user.click("Try as an outsider");
    await user.sees(/this game has two other players/, "Caller");
    await user.click("Try a wrong secret");
    await user.sees(/the secret is wrong/, "Flipper");

    await user.click("Reveal");
    const winner = await user.until(() => user.scope().getByText("Won").closest("section")!.ariaLabel!);
    await user.reads("Round 1", "Lost", winner === "Caller" ? "Flipper" : "Caller");
    await user.reads("Chips in the session", "20", winner);
    await user.click("Cash out", winner);
    await user.reads("Main wallet", "60", winner);
  }),
};
