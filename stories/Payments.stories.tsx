import type { Meta, StoryObj } from "@storybook/react-vite";
import { Page } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";
import { Connect } from "./payments/Connect";
import { PayByLink as PayByLinkApp } from "./payments/PayByLink";
import { Wallet } from "./payments/Wallet";
import { Buyer } from "./shop/Buyer";
import { Seller } from "./shop/Seller";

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

export const Shop: StoryObj = {
  render: () => (
    <Page
      title="Shop"
      lead="Each order is a payment request, shown as a QR code. Its payments carry a reference that the chain never shows, so two orders of one price are told apart. An order is paid once the shop has consumed enough of them."
    >
      <div className="columns">
        <Seller />
        <Buyer />
      </div>
    </Page>
  ),
  parameters: { source: ["shop/"] },
  play: walkthrough(async (user) => {
    const order = async (number: number) => {
      await user.click("Coffee for 12");
      await user.reads(`Order ${number}`, "unpaid");
      await user.fill("Link", ((await user.field("Link", "Seller")) as HTMLInputElement).value, "Buyer");
    };
    for (const button of ["Open the shop", "Create a wallet", "Give 100 COIN"]) await user.click(button);
    await user.reads("Balance", "100", "Buyer");

    await order(1);
    await user.click("Pay");
    await user.reads("Order 1", "paid");

    await order(2);
    await user.click("Pay only half");
    await user.reads("Order 2", "underpaid");
    await user.click("Refund");
    await user.reads("Order 2", "unpaid");
    await user.sees("refunded", "Buyer");

    await user.click("Stop taking payments");
    await order(3);
    await user.click("Pay");
    await user.reads("Order 3", "incoming");
    await user.click("Recall");
    await user.reads("Order 3", "unpaid");
    await user.reads("Request", "recalled");
    await user.reads("Balance", "88", "Buyer");
    await user.reads("Balance", "12", "Takings");
  }),
};
