import { MultiSignerProvider, SignerContext, SignerSlot, WalletAdapterSigner } from "miden-hooks";
import { use, useMemo, useState } from "react";
import { standIn } from "./stand-in";

const loading = import("@miden-sdk/miden-sdk");
/** The adapter imports the SDK, and so would hold up the whole page. */
const adapters = import("@miden-sdk/miden-wallet-adapter-miden");

/** `next` holds what the coming prompts do instead of signing: `{ throws }`, `{ throwsEmpty }` or `{ hangs }`. */
export const signing = { prompts: 0, next: [], plan: (step) => void signing.next.push(step) };

/** The same name gives the same real key in every profile. */
function keyOf(sdk, name) {
  return sdk.AuthSecretKey.ecdsaWithRNG(new TextEncoder().encode(name.padEnd(32)));
}

async function sign(name, inputs) {
  signing.prompts++;
  const step = signing.next.shift();
  if (step?.hangs) await new Promise(() => {});
  if (step) throw step.throwsEmpty ? new Error("") : step.throws;
  const sdk = await loading;
  return keyOf(sdk, name).signData(sdk.SigningInputs.deserialize(inputs)).serialize();
}

function KeySigner({ name, connected, children }) {
  const sdk = use(loading);
  const [isConnected, setConnected] = useState(connected);
  const signer = useMemo(
    () => ({
      name,
      storeName: name,
      isConnected,
      connect: async () => setConnected(true),
      disconnect: async () => setConnected(false),
      signCb: (_key, inputs) => sign(name, inputs),
      insertKeyCb: name === "keeper" ? () => {} : undefined,
      accountConfig: {
        publicKeyCommitment: keyOf(sdk, name).publicKey().toCommitment().serialize(),
        accountType: "RegularAccountUpdatableCode",
        storageMode: sdk.AccountStorageMode.public(),
        customComponents: signing.components,
      },
    }),
    [sdk, name, isConnected],
  );
  return <SignerContext.Provider value={signer}>{children}</SignerContext.Provider>;
}

/** An extension that only signs. */
function installExtension({ name, address }) {
  const extension = {
    async connect() {
      Object.assign(extension, {
        address,
        publicKey: keyOf(await loading, name)
          .publicKey()
          .toCommitment()
          .serialize(),
      });
    },
    disconnect: async () => {},
    signBytes: async (bytes, kind) => ({ signature: kind === "signingInputs" && (await sign(name, bytes)) }),
  };
  window.midenWallet = extension;
}

let adapter;

/** `wallet` names a key for an extension that only signs, or has the options of a `standIn`. */
export async function prepareWallet(wallet) {
  const { MidenWalletAdapter } = await adapters;
  if (wallet.standIn) await standIn.install(wallet.standIn);
  if (wallet.name && !adapter) installExtension(wallet);
  adapter ??= new MidenWalletAdapter({ appName: "Test app" });
}

/** What `MidenFiSignerProvider` 0.13.2 of the adapter's React package provides. */
function MidenFi({ address, name, children }) {
  const sdk = use(loading);
  const signer = useMemo(
    () => ({
      name: "MidenFi",
      storeName: `midenfi_${address}`,
      isConnected: true,
      signCb: (_key, inputs) => sign(name, inputs),
      accountConfig: {
        publicKeyCommitment: keyOf(sdk, name).publicKey().toCommitment().serialize(),
        accountType: "RegularAccountImmutableCode",
        storageMode: sdk.AccountStorageMode.public(),
      },
    }),
    [sdk, address, name],
  );
  return <SignerContext.Provider value={signer}>{children}</SignerContext.Provider>;
}

export function Signers({ names = [], wallet, children }) {
  if (wallet?.isMidenFi) return <MidenFi {...wallet}>{children}</MidenFi>;
  if (wallet)
    return (
      <WalletAdapterSigner adapter={adapter} {...wallet.props}>
        {children}
      </WalletAdapterSigner>
    );
  if (names.length === 0) return children;
  if (names.length === 1)
    return (
      <KeySigner name={names[0]} connected>
        {children}
      </KeySigner>
    );
  const slots = names.map((name) => (
    <KeySigner key={name} name={name} connected={false}>
      <SignerSlot />
    </KeySigner>
  ));
  return (
    <MultiSignerProvider>
      {slots}
      {children}
    </MultiSignerProvider>
  );
}
