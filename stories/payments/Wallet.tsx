import { WalletAdapterSigner, type MidenConfig, type WalletAdapter } from "miden-hooks";
import type { StandInPrompt } from "miden-hooks/testing";
import { useEffect, useState, type ReactNode } from "react";
import { Button } from "../kit/ui";

interface Question {
  prompt: StandInPrompt;
  answer: (isApproved: boolean) => void;
}

/** Above the provider: the extension if there is one that can reach the chain, and else the stand-in with its prompts. */
export function Wallet({
  config,
  children,
}: {
  config: MidenConfig & { rpcUrl: string };
  children: ReactNode;
}) {
  const [adapter, setAdapter] = useState<WalletAdapter>();
  const [question, setQuestion] = useState<Question>();
  const isSandbox = config.rpcUrl === "sandbox";

  useEffect(() => {
    const extension = Reflect.get(window, "midenWallet");
    const onPrompt = (prompt: StandInPrompt) =>
      new Promise<boolean>((answer) => setQuestion({ prompt, answer })).finally(() => setQuestion(undefined));
    const installing =
      extension && !isSandbox
        ? null
        : import("miden-hooks/testing").then(({ installStandInWallet }) =>
            installStandInWallet({ config, account: { authScheme: "ecdsa" }, onPrompt }),
          );
    // The adapter loads the SDK, so a static import would hold up the page.
    Promise.all([import("@miden-sdk/miden-wallet-adapter-miden"), installing]).then(
      ([{ MidenWalletAdapter }]) => setAdapter(new MidenWalletAdapter()),
    );
    return () =>
      void installing
        ?.then((standIn) => standIn.remove())
        .then(() => Reflect.set(window, "midenWallet", extension));
  }, [config, isSandbox]);

  if (!adapter) return <div className="splash">Looking for a wallet…</div>;
  return (
    // On the sandbox the stand-in shares this page's store, so the page could execute by itself.
    <WalletAdapterSigner adapter={adapter} autoConnect execution={isSandbox ? "wallet" : "auto"}>
      {children}
      {question && (
        <aside className="card prompt" aria-label="Stand-in wallet">
          <h2>Stand-in wallet</h2>
          <p>
            This page asks for: <strong>{question.prompt}</strong>
          </p>
          <div className="row">
            <Button onClick={() => question.answer(true)}>Approve</Button>
            <Button quiet onClick={() => question.answer(false)}>
              Decline
            </Button>
          </div>
        </aside>
      )}
    </WalletAdapterSigner>
  );
}
