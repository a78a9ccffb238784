import type { Meta, StoryObj } from "@storybook/react-vite";
import { Button, Card } from "./kit/controls";
import { Page } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";
import { Activity } from "./wallet/Activity";
import { NAMES, useWalletCast } from "./wallet/cast";
import { Faucet } from "./wallet/Faucet";
import { Trader } from "./wallet/Trader";
import { Wallet as WalletCard } from "./wallet/Wallet";

function WalletApp() {
  const { cast, isLoading, faucet, wallet } = useWalletCast();
  return (
    <Page
      title="Wallet"
      lead="Create a faucet and two wallets, then mint, consume and send. Every transaction runs in this tab."
    >
      <div className="columns">
        {cast.Faucet ? (
          <Faucet faucetId={cast.Faucet} />
        ) : (
          <Card title="Faucet">
            <p className="muted">A faucet issues a token. This one will issue GOLD.</p>
            <Button disabled={isLoading} onClick={() => faucet("Faucet", "GOLD", 2)}>
              Create faucet
            </Button>
          </Card>
        )}
        {NAMES.map((name) =>
          cast[name] ? (
            <WalletCard key={name} name={name} accountId={cast[name]} />
          ) : (
            <Card key={name} title={name}>
              <p className="muted">A private wallet: only this browser knows its balance.</p>
              <Button disabled={isLoading} onClick={() => wallet(name)}>
                Create wallet
              </Button>
            </Card>
          ),
        )}
      </div>
      {cast.Faucet && <Trader goldId={cast.Faucet} />}
      <div className="columns">
        {(["Faucet", ...NAMES] as const).map((name) => (
          <Activity key={name} name={name} />
        ))}
      </div>
    </Page>
  );
}

export default {
  title: "Wallet",
  component: WalletApp,
  parameters: { source: ["Wallet.", "wallet/"] },
} satisfies Meta;

export const Wallet: StoryObj = {
  play: walkthrough(async (user) => {
    await user.click("Create faucet");
    for (const name of NAMES) await user.click("Create wallet", name);
    await user.click("Mint");
    await user.click("Consume", "Everyday");
    await user.reads("Balance", "100", "Everyday");
    await user.fill("Amount", "1,5", "Everyday");
    await user.click("Send to Savings");
    await user.sees(/ambiguous/);
    await user.fill("Amount", "30", "Everyday");
    await user.click("Send to Savings");
    await user.click("Consume", "Savings");
    await user.reads("Balance", "70", "Everyday");
    await user.reads("Balance", "30", "Savings");
    await user.field("Stage: committed", "Savings");
    await user.sees(/received\s+from Everyday/, "Savings's activity");

    await user.click("Get a gem");
    await user.click("Offer 1 GEM for 50 GOLD");
    await user.sees("costs 50 GOLD", "Everyday");
  }),
};
