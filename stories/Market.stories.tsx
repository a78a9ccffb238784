import type { Meta, StoryObj } from "@storybook/react-vite";
import { useMiden } from "miden-hooks";
import { Page } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";
import { Buyer } from "./market/Buyer";
import { BUYERS, useMarketCast } from "./market/cast";
import { Grower } from "./market/Grower";
import { Tokens } from "./market/Tokens";

const TOO_OLD = "Partial swaps need SDK 0.17. Start the stories with npm start -- --sdk 0.17.";

function Stalls() {
  const { cast } = useMarketCast();
  const pair = cast.Tea && cast.Coin && { offeredFaucetId: cast.Tea, requestedFaucetId: cast.Coin };
  return (
    <>
      <Tokens />
      {pair && (
        <div className="columns">
          {cast.Grower && <Grower accountId={cast.Grower} pair={pair} />}
          {BUYERS.map(
            (name) => cast[name] && <Buyer key={name} name={name} accountId={cast[name]} pair={pair} />,
          )}
        </div>
      )}
    </>
  );
}

function MarketApp() {
  return (
    <Page
      title="Market"
      lead="A grower offers a harvest in one order. Each buyer takes as much of it as it wants, and the grower can take the rest back."
    >
      {useMiden().protocol === "0.13" ? <p className="notice warm">{TOO_OLD}</p> : <Stalls />}
    </Page>
  );
}

export default {
  title: "Market",
  component: MarketApp,
  parameters: { source: ["Market.", "market/"] },
} satisfies Meta;

export const Market: StoryObj = {
  play: walkthrough(async (user) => {
    if ((await user.sees(/^(Open the market|Partial swaps need.*)$/)).textContent === TOO_OLD) return;
    await user.click("Open the market");
    await user.sees("Green tea", "Tokens");
    await user.reads("Balance", "100", "Grocer");
    await user.click("Offer");
    await user.fill("COIN to pay", "61", "Café");
    await user.click("Buy", "Café");
    await user.sees("This order takes 1 COIN to 60 COIN.");
    await user.fill("COIN to pay", "20", "Café");
    await user.click("Buy", "Café");
    await user.sees("60 TEA for 40 COIN", "Grocer");
    await user.click("Buy", "Grocer");
    await user.sees("45 TEA of 90 left", "Grower");
    await user.click("Cancel");
    await user.reads("Balance", "55", "Grower");
    await user.sees("and 30 COIN", "Grower");
    await user.fill("Sell TEA", "40", "Grower");
    await user.click("Offer");
    await user.sees("40 TEA for 60 COIN", "Café");
  }),
};
