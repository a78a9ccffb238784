/** The example on each page of the API reference. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { File } from "node:buffer";
import { expect, onTestFinished, test, vi } from "vitest";
import { noteOf, sending, txScriptOf } from "../drivers";
import { reloadAt } from "../interplay/support";
import { examplesOf, PAGES } from "../manual";
import {
  alice,
  balance,
  bob,
  carol,
  click,
  emptyProfile,
  eventually,
  forget,
  gem,
  gold,
  keySigner,
  lacks,
  load,
  offer,
  open,
  pay,
  SANDBOX,
  nextRejection,
  sdk,
  sees,
  show,
  showAlone,
} from "./support";

const PROPS = {
  accountId: alice,
  from: alice,
  to: carol,
  assetId: gold,
  faucetId: gold,
  tea: gold,
  coin: gem,
  password: "correct horse",
  config: SANDBOX,
};

// These prepare the chain, and give the props that an example needs of it.

async function payment(miden) {
  const { transactionId, outputNoteIds } = await core.send(miden, pay(30n));
  await core.waitForCommit(miden, transactionId);
  return { accountId: carol, transactionId, noteId: outputNoteIds[0] };
}

async function order(miden) {
  const { orderId } = await core.pswapCreate(miden, offer(9n, 6n, { noteType: "public", addTag: true }));
  await miden.sync();
  const [order] = await core.getPswapOrders(miden, { offeredFaucetId: gold, requestedFaucetId: gem });
  return { orderId, order };
}

async function contract(miden) {
  const { counter } = await load("counter.ts");
  return { contractId: (await core.deployContract(miden, counter, { storage: { count: 5 } })).accountId };
}

async function networkAccount(miden) {
  const [{ counter }, { increment }] = [await load("counter.ts"), await load("increment.ts")];
  const { accountId } = await core.deployContract(miden, counter, { networkNotes: [{ script: increment }] });
  return { target: accountId, script: increment };
}

const claim = async (miden) => core.createClaim(miden, { from: alice, assetId: gold, amount: 25n });

const bill = (miden) =>
  core.createPaymentRequest(miden, { to: carol, assetId: gold, amount: 12n, label: "Coffee" });

const request = () => ({
  request: sending(sdk, [
    noteOf(sdk, { from: alice, to: carol, payTo: carol, assets: [{ assetId: gold, amount: 7n }] }),
  ]).build(),
});

async function extension() {
  const wallet = await (await load("standIn.ts")).installWallet();
  onTestFinished(wallet.remove);
  const { MidenWalletAdapter } = await import("@miden-sdk/miden-wallet-adapter-miden");
  return { adapter: new MidenWalletAdapter({ appName: "Example" }), wallet };
}

const signers = () => ["One", "Two"].map((name) => keySigner({ name, storeName: name }));
const Example = async (name) => Object.values(await load(`${name}.example.tsx`))[0];

/** The balance that the account ends with. */
const has = (accountId, amount) => async () => {
  const miden = await open();
  await eventually(async () => expect(await balance(miden, accountId)).toBe(amount));
};

const counts =
  (count) =>
  async ({ contractId: accountId }) => {
    const { counter } = await load("counter.ts");
    expect(await core.readContract(await open(), counter, { accountId, slot: "count" })).toBe(count);
  };

const saved =
  (check) =>
  ({ save }) =>
    eventually(() => check(expect(save.mock.calls[0][0])));

/**
 * `given` prepares props. In `steps`, text is a button to click, a pattern is what must show, and a function is a check
 * of its own. With `isRoot` the example brings the provider, `above` wraps the provider, and `beside` names a
 * second example to show.
 */
const RUNS = {
  MidenProvider: {
    isRoot: true,
    given: async () => ({ children: await elementOf("useMiden") }),
    steps: [/Ready/],
  },
  MultiSignerProvider: {
    isRoot: true,
    given: async () => ({ signers: signers(), children: await elementOf("useMultiSigner") }),
    steps: ["Two", /Two \(in use\)/],
  },
  WalletAdapterSigner: {
    isRoot: true,
    given: async () => ({ ...(await extension()), children: await elementOf("useSigner") }),
    steps: ["Connect Miden Wallet", /Disconnect Miden Wallet/],
  },
  useAccount: { steps: [/^1 GOLD$/] },
  useAccountLabels: { steps: ["Name it", /Savings/] },
  useAccounts: { steps: [/3 wallets and 2 faucets/] },
  useActiveAccount: { steps: [carol, RegExp(`${carol} \\(active`), bob, RegExp(`${bob} \\(active`)] },
  useActivity: { steps: [/^consume: committed$/] },
  useAskWallet: {
    given: extension,
    beside: "useSigner",
    above: ({ adapter }, app) => (
      <hooks.WalletAdapterSigner adapter={adapter} execution="wallet">
        {app}
      </hooks.WalletAdapterSigner>
    ),
    steps: [
      "Connect",
      /Disconnect/,
      "Ask my wallet",
      ({ wallet }) => eventually(() => expect(wallet.prompts).toContain("assets")),
    ],
  },
  useAssetMetadata: { steps: [/GOLD has 2 decimals/] },
  useAutoConsume: { given: payment, steps: [/Balance: 0.3/] },
  useBackupStatus: { steps: [/time for a backup/] },
  useBalance: { steps: [/^1 GOLD$/] },
  useBatch: {
    given: async (miden) => ({ ...(await payment(miden)), to: bob }),
    steps: ["Take it", /complete/, has(carol, 25n)],
  },
  // Only a node has a bridge, so here the call is refused for the account that it is given.
  useBridge: {
    given: async (miden) => ({
      bridgeAccount: (await networkAccount(miden)).target,
      ethAddress: `0x${"ab".repeat(20)}`,
    }),
    rejects: { field: "bridgeAccount" },
    steps: ["Withdraw", /INVALID_ARGUMENT/, has(alice, 100n)],
  },
  useClaim: {
    given: async (miden) => ({ ...(await claim(miden)), accountId: carol }),
    steps: ["Claim (open)", /closed/, has(carol, 25n)],
  },
  useClaims: { given: claim, steps: ["Cancel (open)", /closed/, has(alice, 100n)] },
  useCompile: { given: () => ({ code: txScriptOf("push.1 drop") }), steps: ["Check", /It compiles/] },
  useConsume: { given: payment, steps: ["Collect 1", /complete/, has(carol, 30n)] },
  useCreateClaim: { steps: ["Make a link", /#mclaim/, has(alice, 75n)] },
  useCreateFaucet: { steps: ["Create TEA", /TEA is mtst1/] },
  useCreateNetworkNote: { given: networkAccount, steps: ["Add 1", /pending/] },
  useCreateWallet: { steps: ["Create my wallet", /address is mtst1/] },
  useDeployContract: { steps: ["Deploy", /counter is 0x/] },
  useExecuteProgram: { steps: ["2 + 3", /= 5/] },
  useExportAccount: {
    given: () => ({ save: vi.fn() }),
    steps: ["Export", saved((file) => file.toBeInstanceOf(Uint8Array))],
  },
  useExportNote: { given: payment, steps: ["Share", /Your note: \S{100}/] },
  useExportStore: {
    given: () => ({ save: vi.fn() }),
    steps: ["Back up", saved((file) => file.toContain("miden-hooks-backup"))],
  },
  useImportAccount: {
    async given(miden) {
      const file = new File([await core.exportAccount(miden, carol)], "account");
      await emptyProfile();
      return { file };
    },
    steps: ["Import", RegExp(`Added ${core.toBech32AccountId(carol, "testnet")}`)],
  },
  useImportNote: {
    async given(miden) {
      const { noteId } = await payment(miden);
      const pasted = Buffer.from(await core.exportNote(miden, noteId, { compact: true })).toString("base64");
      await forget([noteId]);
      return { pasted, noteId };
    },
    steps: ["Add", ({ noteId }) => sees(`Added ${noteId}`)],
  },
  useImportStore: {
    async given(miden) {
      const file = new File([await core.exportStore(miden, { password: PROPS.password })], "backup");
      await emptyProfile();
      return { file };
    },
    steps: ["Restore", /Restored/, has(alice, 100n)],
  },
  useInternalTransfer: { steps: ["Save", /complete/, has(carol, 30n)] },
  useInterrupted: {
    given: (miden) => reloadAt("prove", () => core.send(miden, pay(1n))),
    steps: ["Your send did not go through", () => lacks("Your send")],
  },
  useMiden: { steps: [/Ready/] },
  useMidenClient: { steps: ["Block", /Block [1-9]/] },
  useMidenEvent: {
    given: () => ({ accountId: carol }),
    beside: "useSend",
    steps: [/New payments: 0/, "Pay", /New payments: 1/],
  },
  useMint: { steps: ["Mint", /complete/] },
  useMultiSend: {
    given: () => ({ staff: [bob, carol] }),
    steps: ["Pay everyone", /complete/, has(alice, 90n)],
  },
  useMultiSigner: {
    above: (_props, app) => (
      <hooks.MultiSignerProvider>
        <hooks.SignerContext.Provider value={signers()[0]}>
          <hooks.SignerSlot />
        </hooks.SignerContext.Provider>
        {app}
      </hooks.MultiSignerProvider>
    ),
    steps: ["One", /One \(in use\)/],
  },
  useNetworkNote: {
    given: async (miden) =>
      core.createNetworkNote(miden, { accountId: alice, ...(await networkAccount(miden)) }),
    steps: [/The note is pending/],
  },
  useNoteConsumability: { given: payment, steps: [/Consumable: immediately/] },
  useNotes: { given: payment, steps: [/^0.3 GOLD from mtst1/] },
  useNoteStream: { given: payment, steps: ["Mark as read", /Nothing new/] },
  useNoteTags: { steps: ["Join", "Leave", /Join/] },
  useOutbox: {
    given: (miden) =>
      core.executeTransaction(miden, {
        accountId: alice,
        handover: true,
        request: sending(sdk, [noteOf(sdk, { from: alice, to: carol, isPrivate: true })]).build(),
      }),
    steps: ["Check now", /^1 under way/],
  },
  usePreview: { given: request, steps: ["Propose", /To sign: 0x[0-9a-f]{64}/] },
  usePswapCancel: { given: order, steps: ["Cancel", /complete/, has(alice, 100n)] },
  usePswapCancelByOrder: { given: order, steps: ["Cancel", /complete/, has(alice, 100n)] },
  usePswapConsume: {
    given: async (miden) => ({ ...(await order(miden)), accountId: bob }),
    steps: ["Buy", /complete/, has(bob, 1n)],
  },
  usePswapCreate: { steps: ["Sell", /Order \d+/, has(alice, 91n)] },
  usePswapLineage: { given: order, steps: [/9 of 9 left/] },
  usePswapLineages: { given: order, steps: [/Open orders: 1/] },
  usePswapLineagesFor: { given: order, steps: [/open, with 0 fills/] },
  usePswapOrders: { given: order, steps: [/9 tea for 6 coins/] },
  useReadContract: { given: contract, steps: [/The count is 5/] },
  useRescanNotes: { steps: ["Search", /Found 0 up to block [1-9]/] },
  useResendPrivateNotes: { given: payment, steps: ["Deliver again", /Delivered/] },
  useSandbox: { steps: ["Skip", /from 1\d\d/] },
  useSend: { steps: ["Pay", /complete/, has(alice, 70n)] },
  useSendNote: { steps: ["Play", /complete/] },
  useSessionAccount: { steps: ["Buy chips", "Cash out 20", /Buy chips/, has(alice, 100n)] },
  useSigner: { steps: [/keys are in this browser/] },
  useSimulate: { given: request, steps: ["Try it", /would take 7$/, has(alice, 100n)] },
  useStorage: { given: contract, steps: [/The word is 5, 0, 0, 0/] },
  useSwap: { steps: ["Offer", /under tag \d+/, has(alice, 95n)] },
  useCreatePaymentRequest: { steps: ["Ask", /Pay for your coffee/] },
  usePaymentRequests: {
    given: async (miden) => ({ ...(await bill(miden)), accountId: carol }),
    steps: [/so far: 1/],
  },
  usePaymentRequest: { given: bill, steps: [/Coffee: unpaid/] },
  usePay: { given: bill, steps: ["Pay for Coffee", /Thank you/, has(alice, 88n)] },
  usePayments: {
    async given(miden) {
      const paid = await payment(miden);
      await core.consume(miden, { accountId: carol, notes: [paid.noteId] });
      return paid;
    },
    steps: ["Refund (settled)", /done/, has(carol, 0n)],
  },
  useRecovery: {
    given: () => ({ show: vi.fn() }),
    steps: [
      "Make a phrase",
      /The backup is behind/,
      ({ show }) => eventually(() => expect(show.mock.calls[0][0].split(" ")).toHaveLength(12)),
    ],
  },
  useSecret: { steps: ["Commit", /Committed to \d+/] },
  useSyncControl: { steps: ["Pause", "Resume", /Pause/] },
  useSyncState: { steps: ["At block", /At block [1-9]/] },
  useToken: { steps: [/It costs 2.5 GOLD/] },
  useTransaction: { given: contract, steps: ["Add 2", /complete/, counts(7n)] },
  useTransactionHistory: { given: payment, steps: [/is committed/] },
  useVault: { steps: ["Protect", "Lock", "Unlock", /^Lock$/] },
  useWaitForCommit: { given: payment, steps: ["Wait", /It is final/] },
  useWaitForNotes: { given: payment, steps: ["Wait", /complete/, has(carol, 30n)] },
  useWriteContract: { given: contract, steps: ["Add 1", /complete/, counts(6n)] },
};

async function elementOf(name, props) {
  const Component = await Example(name);
  return <Component {...PROPS} {...props} />;
}

test("every page's example is run", () => {
  const written = Object.keys(examplesOf(...PAGES)).flatMap((path) => /(\w+)\.example/.exec(path)?.[1] ?? []);
  expect(Object.keys(RUNS).sort()).toEqual(written.sort());
});

test.each(Object.entries(RUNS))("%s", async (name, { given, steps, isRoot, above, beside, rejects }) => {
  const props = (given && (await given(await open()))) ?? {};
  const element = (
    <>
      {await elementOf(name, props)}
      {beside && (await elementOf(beside))}
    </>
  );
  const rejection = rejects && nextRejection();
  if (isRoot) showAlone(element);
  else if (above)
    showAlone(above(props, <hooks.MidenProvider config={SANDBOX}>{element}</hooks.MidenProvider>));
  else show(element);
  for (const step of steps) {
    if (typeof step === "function") await step(props);
    else await (typeof step === "string" ? click(step) : sees(step));
  }
  if (rejects) expect(await rejection).toMatchObject(rejects);
});
