import {
  useCallback,
  useMemo,
  useState,
  useSyncExternalStore,
  type ReactElement,
  type ReactNode,
} from "react";
import { waitForWalletDetection, type WalletAdapterLike } from "../core/signers/wallet-detection";
import { tryAccountId } from "../values/account-id";
import { SignerContext, type SignerContextValue } from "./SignerContext";

type AdapterEvent = "connect" | "disconnect";

/** The part of a Miden wallet adapter that signing needs. */
export type WalletAdapter = WalletAdapterLike & {
  name: string;
  address: string | null;
  /** The commitment to the account's public key. */
  publicKey: Uint8Array | null;
  connect(privateDataPermission: string, network: string, allowedPrivateData?: number): Promise<void>;
  disconnect(): Promise<void>;
  signBytes(bytes: Uint8Array, kind: "signingInputs"): Promise<Uint8Array>;
  on(event: AdapterEvent, listener: () => void): unknown;
  off(event: AdapterEvent, listener: () => void): unknown;
};

/** The props of `WalletAdapterSigner`. */
export interface WalletAdapterSignerProps {
  adapter: WalletAdapter;
  /** These three go to the adapter's `connect`. The defaults are `"UPON_REQUEST"`, `"testnet"` and none. */
  privateDataPermission?: string;
  network?: string;
  allowedPrivateData?: number;
  children?: ReactNode;
}

function useAddress(adapter: WalletAdapter): string | null {
  const subscribe = useCallback(
    (onChange: () => void) => {
      adapter.on("connect", onChange);
      adapter.on("disconnect", onChange);
      return (): void => {
        adapter.off("connect", onChange);
        adapter.off("disconnect", onChange);
      };
    },
    [adapter],
  );
  return useSyncExternalStore(
    subscribe,
    () => adapter.address,
    () => null,
  );
}

/** Provides `SignerContext` from a wallet adapter. The wallet's own account is used, in a store of its own. */
export function WalletAdapterSigner(props: WalletAdapterSignerProps): ReactElement {
  const {
    adapter,
    privateDataPermission = "UPON_REQUEST",
    network = "testnet",
    allowedPrivateData,
    children,
  } = props;
  const address = useAddress(adapter);
  // The last account's store stays open after a disconnect.
  const [lastAddress, setLastAddress] = useState(address);
  if (address && address !== lastAddress) setLastAddress(address);
  const account = address ?? lastAddress;

  const signer = useMemo(
    (): SignerContextValue => ({
      name: adapter.name,
      isConnected: address !== null,
      storeName: account ? `wallet_${network}_${tryAccountId(account) ?? account}` : "",
      accountConfig: {
        publicKeyCommitment: adapter.publicKey ?? new Uint8Array(),
        accountType: "RegularAccountUpdatableCode",
        storageMode: "public",
        importAccountId: account ?? undefined,
      },
      signCb: (_publicKey, signingInputs) => adapter.signBytes(signingInputs, "signingInputs"),
      async connect() {
        await waitForWalletDetection(adapter);
        await adapter.connect(privateDataPermission, network, allowedPrivateData);
      },
      disconnect: () => adapter.disconnect(),
    }),
    [adapter, address, account, privateDataPermission, network, allowedPrivateData],
  );
  return <SignerContext.Provider value={signer}>{children}</SignerContext.Provider>;
}
