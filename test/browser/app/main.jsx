/** Mounts the hooks in a real provider, and lets a test call and read them by path. */
import * as hooks from "miden-hooks";
import { StrictMode, useLayoutEffect } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { flip } from "../../../stories/flip/rules";
import { COUNTER } from "../../counter";
import { clearKeys, placesWith } from "../../key-scan";
import { PARCEL } from "../../typed-notes";
import { inject, workers } from "./faults";
import { flipping } from "./flipping";
import { fast, toProver } from "./provers";
import { takeCommands } from "./remote";
import { prepareWallet, Signers, signing } from "./signers";
import { standIn } from "./stand-in";
import { tools } from "./tools";

const counter = hooks.defineContract(COUNTER);
const parcel = hooks.defineNote(PARCEL);
const root = createRoot(document.getElementById("root"));
const app = {
  fast,
  flipping,
  inject,
  workers,
  signing,
  standIn,
  tools,
  clearKeys,
  placesWith,
  seen: [],
  received: [],
  balances: [],
  fallbacks: 0,
};

function Hooks({
  accountId,
  assetId,
  contractId,
  streamFor,
  spentFor,
  autoFor,
  includeCostly,
  code,
  typed,
  funding = 40n,
  feeAssetId,
  sessionOwner,
  pair = {},
  networkNoteId,
  paymentsOf,
  uri,
  orderUri,
  isFlipping,
}) {
  const miden = hooks.useMiden();
  const send = hooks.useSend();
  const accounts = hooks.useAccounts();
  const owner = sessionOwner ?? miden.signerAccountId ?? accountId;
  const signer = hooks.useSigner();
  const values = {
    miden,
    send,
    accounts,
    signer,
    multi: hooks.useMultiSigner(),
    sync: hooks.useSyncState(),
    balance: hooks.useBalance({ accountId: accountId ?? miden.signerAccountId, assetId }),
    account: hooks.useAccount(accountId),
    multiSend: hooks.useMultiSend(),
    batch: hooks.useBatch(),
    activity: hooks.useActivity({ accountId }),
    ask: hooks.useAskWallet(),
    vault: hooks.useVault(),
    recovery: hooks.useRecovery(),
    sandbox: hooks.useSandbox(),
    createClaim: hooks.useCreateClaim(),
    claim: hooks.useClaim(code),
    claims: hooks.useClaims({ accountId }),
    request: hooks.useCreatePaymentRequest(),
    requests: hooks.usePaymentRequests({ accountId: paymentsOf }),
    pay: hooks.usePay(uri),
    order: hooks.usePaymentRequest(orderUri),
    payments: hooks.usePayments({ accountId: paymentsOf }),
    seed: hooks.useSecret(isFlipping ? "seed" : null),
    flip: hooks.useSendNote(flip),
    flips: hooks.useNoteStream(isFlipping ? { type: flip } : { accountId: null }),
    flipped: hooks.useNoteStream(isFlipping ? { type: flip, status: "consumed" } : { accountId: null }),
    parcel: hooks.useSendNote(parcel),
    parcels: hooks.useNoteStream({ type: typed ? parcel : undefined }),
    notes: hooks.useNotes({ accountId, includeCostly }),
    stream: hooks.useNoteStream({ accountId: streamFor }),
    auto: hooks.useAutoConsume({ accountId: autoFor }),
    outbox: hooks.useOutbox(),
    interrupted: hooks.useInterrupted(),
    transfer: hooks.useInternalTransfer(),
    backup: hooks.useBackupStatus(),
    spent: hooks.useNoteStream({ status: "consumed", accountId: spentFor, amountFilter: () => !!spentFor }),
    statuses: hooks
      .useTransactionHistory()
      .records.map((record) => [record.id().toHex(), record.transactionStatus()]),
    createWallet: hooks.useCreateWallet(),
    createFaucet: hooks.useCreateFaucet(),
    importAccount: hooks.useImportAccount(),
    mint: hooks.useMint(),
    consume: hooks.useConsume(),
    swap: hooks.useSwap(),
    orders: { ...hooks.usePswapCreate(), ...hooks.usePswapConsume(), ...hooks.usePswapCancelByOrder() },
    lineages: hooks.usePswapLineagesFor(pair.offeredFaucetId && accountId),
    book: hooks.usePswapOrders(pair),
    networkNote: hooks.useCreateNetworkNote(),
    followed: hooks.useNetworkNote(networkNoteId),
    bridge: hooks.useBridge(),
    metadata: { all: [hooks.useAssetMetadata([assetId]).assetMetadata.get(assetId)] },
    transaction: hooks.useTransaction(),
    simulate: hooks.useSimulate(),
    compile: hooks.useCompile(),
    waits: { ...hooks.useWaitForCommit(), ...hooks.useWaitForNotes() },
    files: {
      ...hooks.useExportAccount(),
      ...hooks.useExportNote(),
      ...hooks.useImportNote(),
      ...hooks.useExportStore(),
      ...hooks.useImportStore(),
    },
    tags: hooks.useNoteTags(),
    rescan: hooks.useRescanNotes(),
    program: hooks.useExecuteProgram(),
    deploy: hooks.useDeployContract(counter),
    write: hooks.useWriteContract(counter),
    count: hooks.useReadContract(counter, { accountId: contractId, procedure: "get_count" }),
    stored: hooks.useStorage({ accountId: contractId, slot: COUNTER.storage.count.name }),
    session: hooks.useSessionAccount({
      owner,
      assetId,
      pollIntervalMs: 500,
      fund: (to, key) =>
        feeAssetId
          ? values.batch.batch({
              accountId: owner,
              send: [
                { to, assetId, amount: funding },
                { to, assetId: feeAssetId, amount: 2000n },
              ],
              ...key,
            })
          : send.send({ from: owner, to, assetId, amount: funding, ...key }),
    }),
  };
  hooks.useMidenEvent("noteReceived", (event) => app.received.push(event));
  useLayoutEffect(() => {
    if (autoFor) app.balances.push(values.balance.amount);
    Object.assign(app, values);
    app.seen.push({
      signer: signer?.name,
      amount: values.balance.isLoading ? null : values.balance.amount,
      formatted: values.balance.formatted,
      accounts: accounts.accounts.map((header) => header.id().toString()),
    });
  });
  return null;
}

/** SDK objects become their ids. */
function plain(value) {
  if (value instanceof Error) return { ...value, message: value.message, cause: plain(value.cause) };
  if (typeof value === "function") return undefined;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(plain);
  if (value.isCommitted)
    return value.isCommitted() ? "committed" : value.isDiscarded() ? "discarded" : "pending";
  if ("__wbg_ptr" in value) return String((value.inputNoteRecord?.() ?? value).id?.() ?? value);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each)]));
}

const lookUp = (path) => path.split(".").reduce((value, key) => value?.[key], app);

takeCommands();
window.app = app;
window.read = (path) => plain(lookUp(path));
window.isLoading = (path) => {
  const hook = app[path.split(".")[0]];
  // An action's `isLoading` means that it is running.
  return !!hook?.refetch && hook.isLoading;
};
window.call = async (path, args) => {
  try {
    return { value: plain(await lookUp(path)(...args)) };
  } catch (error) {
    return { error: plain(error) };
  }
};
window.render = async ({ config, signers, wallet, ...watched }) => {
  if (wallet) await prepareWallet(wallet);
  app.config = config;
  app.switchStore = (storeName) =>
    window.render({ ...watched, signers, wallet, config: { ...config, storeName } });
  app.showCode = (code) => window.render({ ...watched, signers, wallet, config, code });
  const prover = toProver(config.prover, () => app.fallbacks++);
  const invite = "invitation" in config ? config.invitation && (() => config.invitation) : window.invite;
  const recovery = config.recovery && { ...config.recovery, storage: hooks.httpStorage(config.recovery) };
  flushSync(() =>
    root.render(
      <StrictMode>
        <Signers names={signers} wallet={wallet}>
          <hooks.MidenProvider config={{ ...config, prover, invite, recovery }}>
            <Hooks {...watched} />
          </hooks.MidenProvider>
        </Signers>
      </StrictMode>,
    ),
  );
};
