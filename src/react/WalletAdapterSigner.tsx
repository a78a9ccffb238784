import { useEffect, useMemo, useState, useSyncExternalStore, type ReactElement, type ReactNode } from "react";
import { tryAccountId } from "../core/runtime/ids";
import type { SignerExecution } from "../core/runtime/signer";
import { executorOf, type WalletAdapter } from "../core/wallet/adapter";
import { WalletLink, type ConnectArguments, type LinkState } from "../core/wallet/link";
import { parseChoice } from "../values/arguments";
import { SignerContext, type SignerContextValue } from "./SignerContext";

/** Only `adapter` is needed. */
export interface WalletAdapterSignerProps {
  /** The wallet's adapter, such as a `MidenWalletAdapter`. */
  adapter: WalletAdapter;
  /**
   * With `"AUTO"`, the wallet answers the reads that `allowedPrivateData` names without a prompt.
   * @defaultValue `"UPON_REQUEST"`
   */
  privateDataPermission?: string;
  /**
   * The network that the wallet is told of. It does not choose the app's node.
   * @defaultValue `"testnet"`
   */
  network?: string;
  /**
   * What the app may read without a prompt. 3 is assets and notes.
   * @defaultValue Nothing
   */
  allowedPrivateData?: number;
  /**
   * Who runs the account's transactions. With `"auto"` the wallet does, where the store cannot hold the
   * account's state.
   * @defaultValue `"auto"`
   */
  execution?: SignerExecution;
  /**
   * Connects again after a reload, if the page was connected before it.
   * @defaultValue `false`
   */
  autoConnect?: boolean;
  /** The `MidenProvider`. */
  children?: ReactNode;
}

const ON_SERVER: LinkState = { status: "disconnected", address: null, publicKey: null };

/**
 * Makes a wallet extension the app's signer. Put it around `MidenProvider`.
 *
 * The wallet's own account is used, in a store of its own. See `docs/guides/wallets.md`.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * import type { MidenConfig, WalletAdapter } from "miden-hooks";
 * import type { ReactNode } from "react";
 *
 * type Props = {
 *   adapter: WalletAdapter;
 *   config: MidenConfig;
 *   children: ReactNode;
 * };
 *
 * export function Root(props: Props) {
 *   return (
 *     <WalletAdapterSigner adapter={props.adapter} autoConnect>
 *       <MidenProvider config={props.config}>{props.children}</MidenProvider>
 *     </WalletAdapterSigner>
 *   );
 * }
 * ```
 */
export function WalletAdapterSigner(props: WalletAdapterSignerProps): ReactElement {
  const {
    adapter,
    privateDataPermission = "UPON_REQUEST",
    network = "testnet",
    allowedPrivateData,
    autoConnect,
    children,
  } = props;
  const execution = parseChoice(props.execution ?? "auto", "execution", ["auto", "wallet", "local"]);
  const link = WalletLink.of(adapter);
  const connectArgs = useMemo(
    (): ConnectArguments => [privateDataPermission, network, allowedPrivateData],
    [privateDataPermission, network, allowedPrivateData],
  );
  useEffect(() => link.watch(connectArgs), [link, connectArgs]);
  useEffect(() => (autoConnect ? link.reconnect(connectArgs) : undefined), [link, connectArgs, autoConnect]);
  const { status, address, publicKey } = useSyncExternalStore(
    link.state.subscribe,
    link.state.getState,
    () => ON_SERVER,
  );

  // The last account's store stays open after a disconnect.
  const [lastAddress, setLastAddress] = useState(address);
  if (address && address !== lastAddress) setLastAddress(address);
  const account = address ?? lastAddress;

  const signer = useMemo(
    (): SignerContextValue => ({
      name: adapter.name,
      isConnected: address !== null,
      status,
      storeName: account ? `wallet_${network}_${tryAccountId(account) ?? account}` : "",
      accountConfig: {
        publicKeyCommitment: publicKey ?? new Uint8Array(),
        accountType: "RegularAccountUpdatableCode",
        storageMode: "public",
        importAccountId: account ?? undefined,
      },
      signCb: (_publicKey, signingInputs) => adapter.signBytes(signingInputs, "signingInputs"),
      execution,
      executor: account ? executorOf(adapter, account, (read) => link.isSilent(read)) : undefined,
      connect: () => link.connect(connectArgs),
      disconnect: () => link.disconnect(),
    }),
    [adapter, link, connectArgs, network, execution, status, address, account, publicKey],
  );
  return <SignerContext.Provider value={signer}>{children}</SignerContext.Provider>;
}
