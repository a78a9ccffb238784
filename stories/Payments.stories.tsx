import type { Meta, StoryObj } from "@storybook/react-vite";
import { walkthrough } from "./kit/walkthrough";
import { Connect } from "./payments/Connect";
import { PayByLink as PayByLinkApp } from "./payments/PayByLink";
import { Wallet } from "./payments/Wallet";

export default { title: "Payments" } satisfies Meta;

export const ConnectAWallet: StoryObj = {
  name: "Connect a wallet",
  render: () => <Connect />,
  parameters: { source: ["payments/Connect", "payments/Prompt", "payments/Wallet"], above: Wallet },
  play: walkthrough(async (user) => {
    const approving = async (button: string) => {
      await user.click(button);
      await user.click("Approve");
    };
    await approving("Connect");
    await user.click("Get 100 COIN");
    await approving("Consume");
    await user.reads("Balance", "100", "Account");
    await user.click("Pay 30");
    await user.sees(/You would pay 30 COIN/, "Stand-in wallet");
    await user.click("Decline");
    await user.sees(/was declined/);
    await approving("Pay 30");
    await user.reads("Balance", "70", "Account");
    await approving("Fund with 20");
    await user.reads("Balance", "20", "Session");
    await user.reads("Balance", "50", "Account");
  }),
};

export const PayByLink: StoryObj = {
  name: "Pay by link",
  render: () => <PayByLinkApp />,
  parameters: { source: ["payments/PayByLink"] },
  play: walkthrough(async (user) => {
    await user.click("Get 100 GIFT");
    await user.click("Make a link for 25");
    await user.click("Cancel");
    await user.sees("cancelled", "Sender");
    await user.reads("Balance", "100", "Sender");

    await user.click("Make a link for 25");
    const { value } = (await user.field("Link", "Sender")) as HTMLInputElement;
    await user.fill("Link", value.slice(0, -3), "Someone else");
    await user.sees(/damaged or cut short/);
    await user.fill("Link", value, "Someone else");
    await user.click("Claim into a new wallet");
    await user.reads("Balance", "25", "Someone else");
    await user.reads("Status", "closed");
    await user.sees("claimed", "Sender");

    await user.click("Make a link for 25");
    await user.sees("open", "Sender");
  }),
};
