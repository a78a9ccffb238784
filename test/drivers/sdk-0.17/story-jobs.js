/**
 * Each story's job, as a user does it from the screen alone. `next` gives the button to press, nothing to wait, or true
 * once the job is done. `holds` is the tokens that the screen then shows, and `lastResort` a button for when nothing has
 * moved for a while.
 */
const cell = (number, mark) => `Cell ${number}: ${mark}`;

/** What was seen may have gone since. */
export const BRIEFLY = { timeout: 3000 };
const pasteLink = async (screen, card, from = "Sender") =>
  screen.field("Link", card).fill(await screen.field("Link", from).inputValue(BRIEFLY), BRIEFLY);

export const JOBS = {
  "wallet--wallet": {
    next({ can, amount, says }) {
      const setUp = can("Create faucet") ?? can("Create wallet");
      if (setUp || amount("Supply") === 0) return setUp ?? can("Mint");
      if (can("Consume")) return can("Consume");
      if (amount("Balance", "Savings") === 0) return can("Send to Savings");
      if (says(/and \d GEM/, "A note with a price")) return can("Offer 1 GEM for 50 GOLD");
      if (amount("Trader's balance") > 0) return true;
      return says(/On offer/) ? (can("Pay and take") ?? can("Mint")) : can("Get a gem");
    },
    holds: ({ amount, total }) => ({
      GOLD: amount("Balance", "Everyday") + amount("Balance", "Savings") + amount("Trader's balance"),
      GEM: total(/^and (\d+) GEM$/gm) + total(/(?<=On offer: .*)(\d+) GEM/g),
    }),
  },

  "payments--pay-by-link": {
    async next({ can, says, amount }, screen) {
      if (!says(/cancelled/, "Sender"))
        return can("Cancel") ?? can("Make a link for 25") ?? can("Get 100 GIFT");
      if (amount("Balance", "Someone else") > 0) return can("Cancel") ?? says(/claimed/, "Sender");
      if (!can("Copy link")) return can("Make a link for 25");
      await pasteLink(screen, "Someone else");
      return can("Claim") ?? can("Claim into a new wallet");
    },
    holds: ({ amount }) => ({ GIFT: amount("Balance", "Sender") + amount("Balance", "Someone else") }),
  },

  "payments--connect-a-wallet": {
    next({ can, amount, says }) {
      const first = can("Approve") ?? can("Connect") ?? can("Consume");
      if (first || says(/Your wallet asks/) || !can("Get 100 COIN")) return first;
      if (amount("Balance", "Shop") === 0) return can("Pay 30") ?? can("Get 100 COIN");
      return amount("Balance", "Session") > 0 || can("Fund with 20");
    },
    lastResort: "My wallet is not asking",
    holds: ({ amount }) => ({
      COIN: amount("Balance", "Account") + amount("Balance", "Shop") + amount("Balance", "Session"),
    }),
  },

  "market--market": {
    next({ can, says }) {
      if (can("Open the market") || says(/cancelled/, "Grower")) return can("Open the market") ?? true;
      if (says(/and \d+ TEA/, "Café")) return can("Cancel");
      return can("Buy") ?? (says(/TEA of/, "Grower") ? undefined : can("Offer"));
    },
    holds: ({ amount, total }) => ({
      TEA: amount("Balance", "Grower") + total(/^and (\d+) TEA$/gm) + total(/^(\d+) TEA of/gm),
      COIN: amount("Balance", "Café") + amount("Balance", "Grocer") + total(/^and (\d+) COIN$/gm),
    }),
  },

  "safety--note-handover": {
    async next({ can, says }, screen) {
      if (!can("Copy link")) return says(/claimed/, "Sender") || can("Make a private note");
      await pasteLink(screen, "Recipient");
      return can("Claim");
    },
    holds: ({ amount }) => ({ GIFT: amount("Balance") }),
  },

  "safety--lock-screen": {
    async next({ can, amount }, screen) {
      const entry = can("Protect") ?? can("Unlock");
      if (!entry) return amount("Shop") > 0 || (can("Pay 10") ?? can("Get 100 GOLD"));
      for (const field of await screen.card("Vault").getByLabel("Password").all())
        await field.fill("open sesame", BRIEFLY);
      return entry;
    },
    holds: ({ amount }) => ({ GOLD: amount("Balance") + amount("Shop") }),
  },

  "safety--recovery": {
    next: ({ can, amount }) =>
      amount("Shop") > 0 || (can("Make a phrase") ?? can("Pay 10") ?? can("Get 100 GOLD")),
    holds: ({ amount }) => ({ GOLD: amount("Balance") + amount("Shop") }),
  },

  "contracts--counter": {
    next: ({ can, amount }) => can("Deploy") ?? (amount("Count") > 0 || can("Add 1")),
    holds: () => ({}),
  },

  "game--tic-tac-toe": {
    next: ({ can }) =>
      !!can("New game") ||
      ["Deal chips", "Fund a session with 20", "Stake 10", "Pay out the pot", "Sweep to main wallet"]
        .concat([5, 2, 1, 3, 9].map((number) => cell(number, "empty")))
        .map((name) => can(name))
        .find(Boolean),
    holds: ({ amount }) => ({ CHIP: amount("Main wallet", "Player X") + amount("Main wallet", "Player O") }),
    // However often they were asked for, each stake, move and payout happened once.
    ends: { "Player X": ["Main wallet", "109"], "Player O": ["Main wallet", "91"] },
  },

  "payments--shop": {
    async next({ can, says, amount }, screen) {
      const setUp = can("Open the shop") ?? can("Create a wallet");
      if (setUp || says(/refunded/, "Buyer")) return setUp ?? true;
      if (says(/settled|refunded/, "Takings")) return can("Refund");
      if (!says(/COIN/, "Buyer")) return can("Give 100 COIN");
      if (!can("Copy link")) return can("Coffee for 12");
      await pasteLink(screen, "Buyer", "Seller");
      return amount("Balance", "Buyer") > 0 ? can("Pay") : undefined;
    },
    holds: ({ amount }) => ({ COIN: amount("Balance", "Buyer") + amount("Balance", "Takings") }),
    // However often it was asked for, the order was paid once and refunded once.
    ends: { Takings: ["Balance", "0"], Seller: ["Order 1", "unpaid"] },
  },

  "game--coin-flip": {
    async next({ can, says }, screen) {
      if (says(/Round 1/, "Caller") && says(/Round 1/, "Flipper")) return can("Cash out") ?? true;
      if (says(/Join the table/) && can("Copy link")) await pasteLink(screen, "Flipper", "Caller");
      return [
        "Open a table",
        "Fund a session with 10",
        "Invite a flipper",
        "Join the table",
        "Flip for 10",
        "Call heads",
        "Reveal",
      ]
        .map((name) => can(name))
        .find(Boolean);
    },
    holds: ({ amount }) => ({ CHIP: amount("Main wallet", "Caller") + amount("Main wallet", "Flipper") }),
  },
};
