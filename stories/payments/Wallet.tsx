import { WalletAdapterSigner, type MidenConfig, type UnlockOptions, type WalletAdapter } from "miden-hooks";
import type { StandInPrompt } from "miden-hooks/testing";
import { useEffect, useState, type ReactNode } from "react";
import { Card } from "../kit/controls";
import { Notice } from "../kit/notices";
import { Unlock } from "../kit/passwords";
import { QuestionContext, type Question } from "./Prompt";

/** Above the provider: the extension if there is one that can reach the chain, and else the stand-in with its prompts. */
export function Wallet({
  config,
  children,
}: {
  config: MidenConfig & { rpcUrl: string };
  children: ReactNode;
}) {
  const [adapter, setAdapter] = useState<WalletAdapter>();
  const [error, setError] = useState<Error>();
  const [question, setQuestion] = useState<Question>();
  const [lock, setLock] = useState<{ unlock: (way: UnlockOptions) => Promise<void> }>();
  const isSandbox = config.rpcUrl === "sandbox";

  useEffect(() => {
    const extension = Reflect.get(window, "midenWallet");
    const onPrompt = (prompt: StandInPrompt) =>
      new Promise<boolean>((answer) => setQuestion({ prompt, answer })).finally(() => setQuestion(undefined));
    const onLocked = (unlock: (way: UnlockOptions) => Promise<void>) =>
      new Promise<void>((done) => setLock({ unlock: (way) => unlock(way).then(done) })).finally(() =>
        setLock(undefined),
      );
    const installing =
      extension && !isSandbox
        ? null
        : import("miden-hooks/testing").then(({ installStandInWallet }) =>
            installStandInWallet({
              config,
              account: { authScheme: "ecdsa", label: "Stand-in wallet" },
              onPrompt,
              onLocked,
              // A prompt that has declined itself would still be on screen.
              promptTimeoutMs: 2 ** 31 - 1,
            }),
          );
    // The adapter loads the SDK, so a static import would hold up the page.
    Promise.all([import("@miden-sdk/miden-wallet-adapter-miden"), installing]).then(
      ([{ MidenWalletAdapter }]) => setAdapter(new MidenWalletAdapter()),
      setError,
    );
    return () =>
      void installing
        ?.then(
          (standIn) => standIn.remove(),
          () => {},
        )
        .then(() => Reflect.set(window, "midenWallet", extension));
  }, [config, isSandbox]);

  return (
    <QuestionContext.Provider value={question}>
      {adapter ? (
        // On the sandbox the stand-in shares this page's store, so the page could execute by itself.
        <WalletAdapterSigner adapter={adapter} autoConnect execution={isSandbox ? "wallet" : "auto"}>
          {children}
        </WalletAdapterSigner>
      ) : (
        <div className="splash">
          {error ? <Notice error={error} /> : "Looking for a wallet…"}
          {error && <a href={location.href}>Try again</a>}
        </div>
      )}
      {lock && (
        <Card title="The stand-in wallet is locked" className="prompt">
          <p className="muted">On the sandbox it has the same password as the other stories.</p>
          <Unlock unlock={lock.unlock} hasPasskey />
        </Card>
      )}
    </QuestionContext.Provider>
  );
}
