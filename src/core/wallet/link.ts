import { createStore, type StoreApi } from "zustand/vanilla";
import { webStorage } from "../../platform/web-storage";
import { ignore } from "../../values/async";
import { failure, inShort, messageOf, MidenError } from "../../values/errors";
import { accountIdsEqual } from "../runtime/ids";
import type { SignerStatus } from "../runtime/signer";
import { refusalOf } from "../signers/signer";
import type { WalletAdapter } from "./adapter";
import { isRefusal } from "./answers";
import { waitForWalletDetection } from "./detection";

/** The arguments of an adapter's `connect`. */
export type ConnectArguments = [privateDataPermission: string, network: string, allowedPrivateData?: number];

/** What the wallet has granted this origin. A later `connect` that asks for more does not change it. */
interface Grant {
  address?: string;
  privateDataPermission?: string;
  allowedPrivateData?: number;
}

/** `window.midenWallet`, for what its adapter does not pass on. */
interface Extension {
  address?: string;
  publicKey?: Uint8Array;
  permission?: Grant;
  connect(...connectArgs: ConnectArguments): Promise<void>;
  on?(event: "accountChange", listener: (grant: Grant | null) => void): unknown;
  off?(event: "accountChange", listener: (grant: Grant | null) => void): unknown;
}

export interface LinkState {
  status: SignerStatus;
  /** Null unless connected. */
  address: string | null;
  publicKey: Uint8Array | null;
}

const READ_FLAGS = { assets: 1, notes: 2 };
const links = new WeakMap<WalletAdapter, WalletLink>();

/** One adapter's connection, shared by all who use it. */
export class WalletLink {
  readonly state: StoreApi<LinkState>;
  private attempt: Promise<void> | null = null;
  private connectArgs: ConnectArguments | undefined;
  private grant: Grant | undefined;
  /** Set once the wallet has switched accounts, which its adapter does not notice. */
  private switched: Omit<LinkState, "status"> | undefined;

  private constructor(private readonly adapter: WalletAdapter) {
    this.state = createStore(() => this.describe());
  }

  static of(adapter: WalletAdapter): WalletLink {
    if (!links.has(adapter)) links.set(adapter, new WalletLink(adapter));
    return links.get(adapter)!;
  }

  /** Follows the adapter and its extension until the function that it gives is called. */
  watch(connectArgs: ConnectArguments): () => void {
    const { adapter } = this;
    let heard: Extension | undefined;
    const onAccount = (grant: Grant | null): void => this.followAccount(grant);
    const update = (): void => {
      if (!heard) (heard = this.extension())?.on?.("accountChange", onAccount);
      if (!adapter.address) this.switched = undefined;
      this.update();
    };
    const listen = (method: "on" | "off"): void => {
      adapter[method]("connect", update);
      adapter[method]("disconnect", update);
      adapter[method]("readyStateChange", update);
    };
    this.connectArgs = connectArgs;
    listen("on");
    update();
    return () => {
      listen("off");
      heard?.off?.("accountChange", onAccount);
    };
  }

  /** Calls that overlap share one attempt. The adapter would let the second succeed at once, whatever the user then does. */
  connect(connectArgs: ConnectArguments): Promise<void> {
    this.connectArgs = connectArgs;
    this.attempt ??= this.open(connectArgs)
      .catch(this.explain)
      .finally(() => {
        this.attempt = null;
        this.update();
        this.remember(!!this.state.getState().address);
      });
    this.update();
    return this.attempt;
  }

  /** Connects if the last page load was connected, which the wallet allows without a prompt. */
  reconnect(connectArgs: ConnectArguments): void {
    if (!this.state.getState().address && !this.opensApp() && webStorage()?.getItem(this.memoryKey()))
      this.connect(connectArgs).catch(ignore);
  }

  async disconnect(): Promise<void> {
    this.remember(false);
    await this.adapter.disconnect().catch(this.explain);
    this.switched = this.grant = undefined;
    this.update();
  }

  isSilent(read: "assets" | "notes"): boolean {
    const extension = this.extension();
    const [privateDataPermission, , allowedPrivateData] = this.connectArgs ?? [];
    const grant = extension
      ? (this.grant ?? extension.permission)
      : { privateDataPermission, allowedPrivateData };
    return grant?.privateDataPermission === "AUTO" && !!((grant.allowedPrivateData ?? 0) & READ_FLAGS[read]);
  }

  /** On a phone the adapter has no extension to find. Its `connect` opens this page in the wallet's app. */
  private opensApp(): boolean {
    return this.adapter.readyState === "Loadable";
  }

  private async open(connectArgs: ConnectArguments): Promise<void> {
    if (this.opensApp()) {
      // Nothing may be awaited before this, since only a tap can open an app.
      await this.adapter.connect(...connectArgs);
      if (this.adapter.address) return;
      const message = `The wallet "${this.adapter.name}" opens this page in its own app, and connects there.`;
      throw inShort("Go on in your wallet's app.", failure("SIGNER_DISCONNECTED", message));
    }
    await waitForWalletDetection(this.adapter);
    if (!this.switched) return this.adapter.connect(...connectArgs);
    // The adapter takes itself to be connected, and disconnecting it would revoke the grant.
    const extension = this.extension()!;
    await extension.connect(...connectArgs);
    this.switched = { address: extension.address ?? null, publicKey: extension.publicKey ?? null };
  }

  /** The wallet throws objects of its own, not all of which are errors. */
  private readonly explain = (cause: unknown): never => {
    if (cause instanceof MidenError) throw cause;
    const { name } = this.adapter;
    throw isRefusal(cause)
      ? refusalOf({ name }, cause)
      : failure("SIGNER_DISCONNECTED", `The wallet "${name}" failed. ${messageOf(cause)}`.trim(), cause);
  };

  private followAccount(grant: Grant | null): void {
    const { address } = this.state.getState();
    this.grant = grant ?? undefined;
    if (
      this.attempt ||
      !this.adapter.address ||
      (grant?.address && address && accountIdsEqual(grant.address, address))
    )
      return;
    this.switched = { address: null, publicKey: null };
    // Without a grant for the new account, connecting would prompt.
    if (grant) return void this.connect(this.connectArgs!).catch(ignore);
    this.remember(false);
    this.update();
  }

  private extension(): Extension | undefined {
    const { midenWallet, miden } = globalThis as { midenWallet?: Extension; miden?: Extension };
    return /^(Miden Wallet$|Bread\b)/.test(this.adapter.name) ? (midenWallet ?? miden) : undefined;
  }

  private describe(): LinkState {
    const { address, publicKey } = this.switched ?? this.adapter;
    const idle =
      this.adapter.readyState === "Installed" || this.opensApp()
        ? this.attempt
          ? "connecting"
          : "disconnected"
        : "notInstalled";
    return { status: address ? "connected" : idle, address, publicKey };
  }

  private update(): void {
    const [before, after] = [this.state.getState(), this.describe()];
    if (before.status !== after.status || before.address !== after.address) this.state.setState(after);
  }

  private memoryKey(): string {
    return `miden-hooks:connected:${this.adapter.name}`;
  }

  private remember(isConnected: boolean): void {
    try {
      if (isConnected) webStorage()?.setItem(this.memoryKey(), "1");
      else webStorage()?.removeItem(this.memoryKey());
    } catch {
      // A full localStorage costs only the reconnection.
    }
  }
}
