/** One app for both libraries: the build points `bench-library` at one or the other. */
import * as library from "bench-library";
import { memo, useEffect, useLayoutEffect, useState } from "react";
import { createRoot } from "react-dom/client";

const [built] = Object.values(import.meta.glob("../../prover/dist/index.js", { eager: true }));
const { watchAtStart, ...config } = JSON.parse(new URLSearchParams(location.search).get("config"));
if (config.recovery) config.recovery.storage = Reflect.get(library, "httpStorage")(config.recovery);
const bench = (window.bench = {
  library,
  loadSdk: () => import("@miden-sdk/miden-sdk"),
  renders: 0,
  marks: {},
  syncTimes: [],
});

function useCountedRender() {
  useLayoutEffect(() => void bench.renders++);
}

function Account({ id }) {
  useCountedRender();
  return <p>{library.useAccount(id).assets.length} assets</p>;
}

/** Each library's own way to a balance. */
const useAmount = Reflect.has(library, "useBalance")
  ? (watched) => Reflect.get(library, "useBalance")(watched).amount
  : ({ accountId }) => library.useAccount(accountId).assets[0]?.amount ?? 0n;

function Balance() {
  const amount = useAmount(watchAtStart);
  useLayoutEffect(() => void (amount > 0n && (bench.marks.balance ??= performance.now())));
  return <p>{String(amount)}</p>;
}

function History() {
  const { records } = library.useTransactionHistory();
  const { entries } = Reflect.get(library, "useActivity")(watchAtStart);
  useLayoutEffect(() => void (bench.listed = Math.min(records.length, entries.length && Infinity)));
  return null;
}

function Accounts() {
  useCountedRender();
  return <p>{library.useAccounts().accounts.length} accounts</p>;
}

function Notes({ id }) {
  useCountedRender();
  const { notes, consumableNotes } = library.useNotes({ accountId: id });
  useLayoutEffect(() => void (bench.consumable = consumableNotes.length));
  return (
    <p>
      {consumableNotes.length} of {notes.length} notes
    </p>
  );
}

const Readers = memo(function Readers({ id }) {
  return [1, 2, 3].map((copy) => (
    <div key={copy}>
      <Account id={id} />
      <Accounts />
      <Notes id={id} />
    </div>
  ));
});

function Actions() {
  const miden = library.useMiden();
  const { lastSyncTime, isSyncing } = library.useSyncState();
  const hooks = {
    miden,
    send: library.useSend(),
    multiSend: library.useMultiSend(),
    mint: library.useMint(),
    consume: library.useConsume(),
    // Only one of the libraries has these two.
    recovery: config.recovery && Reflect.get(library, "useRecovery")(),
    batch: Reflect.get(library, "useBatch")?.(),
    session: library.useSessionAccount({ fund: (id) => window.fund(id) }),
    createWallet: library.useCreateWallet().createWallet,
    importAccount: library.useImportAccount().importAccount,
    createFaucet: library.useCreateFaucet().createFaucet,
    ...library.useWaitForCommit(),
    ...library.useWaitForNotes(),
  };
  useLayoutEffect(() => {
    Object.assign(bench, hooks);
    if (miden.isReady) bench.marks.ready ??= performance.now();
    if (lastSyncTime) bench.marks.synced ??= performance.now();
  });
  useLayoutEffect(() => {
    const start = performance.now();
    return isSyncing ? () => void bench.syncTimes.push(performance.now() - start) : undefined;
  }, [isSyncing]);
  return null;
}

function App() {
  const [watched, watch] = useState(null);
  const [prover, setProver] = useState(config.prover);
  useEffect(() => void Object.assign(bench, { watch, setProver }), []);
  return (
    <library.MidenProvider
      config={{ ...config, prover: prover === "fast" ? built.fastProver({ threads: 2 }) : prover }}
    >
      <h1>Wallet</h1>
      <Actions />
      {watchAtStart && <Balance />}
      {watchAtStart?.history && <History />}
      {watched && <Readers id={watched} />}
    </library.MidenProvider>
  );
}

createRoot(document.getElementById("root")).render(<App />);
