/** A stand-in for the Miden Wallet extension 1.13, behind the real adapter. */
import { createWallet, type CreateWalletOptions } from "../core/accounts/create";
import { readHolding } from "../core/accounts/holdings";
import { AccountCache } from "../core/accounts/read";
import { createMiden } from "../core/create";
import { importNote } from "../core/notes/files";
import { act, hostOf } from "../core/runtime/action";
import type { MidenConfig } from "../core/runtime/config";
import { Emitter } from "../core/runtime/events";
import { parseAccountId } from "../core/runtime/ids";
import type { Miden } from "../core/runtime/miden";
import { getVault, unlockVault, type UnlockOptions } from "../core/vault/vault";
import { withLock } from "../platform/locks";
import type { HexId } from "../values/account-id";
import { parseChoice } from "../values/arguments";
import { abortable, ignore, within } from "../values/async";
import { fromHex } from "../values/bytes";
import { badField } from "../values/errors";
import {
  consumableInWallet,
  describeAssets,
  runInWallet,
  signInWallet,
  walletAddress,
  type WalletOutput,
  type WalletTransaction,
} from "./wallet-engine";
import { Memory, type Grant, type Queued, type StandInPrompt } from "./wallet-memory";

export interface StandInWalletOptions {
  /** The wallet's own node and transport. Its store is its own too, except on the sandbox, which has only one. */
  config: MidenConfig & { rpcUrl: string };
  /** Its first account. The default is public and Falcon, as the extension's. */
  account?: CreateWalletOptions;
  /** The user. True approves, false declines, and a promise that never settles leaves the prompt open. By default it approves. */
  onPrompt?: (prompt: StandInPrompt) => boolean | Promise<boolean>;
  /** On the sandbox its keys are in the app's vault. While that is locked to it, this is awaited, and may call `unlock`. */
  onLocked?: (unlock: (way: UnlockOptions) => Promise<void>) => Promise<unknown>;
  /** After this long a prompt declines itself. Default two minutes. */
  promptTimeoutMs?: number;
}

export type { StandInPrompt };

/** One way in which the extension's next call goes wrong. */
export type StandInMishap =
  /** A transaction's request, or the wait for it, answers with `error`. With `pays`, the wallet goes on to pay. */
  | { at: "request" | "wait"; error: string; pays: boolean }
  /** A read of assets or notes is never answered. */
  | { at: "assets" | "notes" };

/** The user's side of the stand-in. */
export interface StandInWallet {
  /** The current account, in hex. */
  readonly accountId: string;
  /** Every prompt so far, also from before a reload. */
  readonly prompts: StandInPrompt[];
  /** Its own runtime, for the actions of `miden-hooks/core`. */
  readonly miden: Miden;
  addAccount(options?: CreateWalletOptions): Promise<string>;
  switchAccount(accountId: string): void;
  /** Makes the next call of that kind go wrong, once. */
  misbehave(mishap: StandInMishap): void;
  /** Takes it off `window`, and stops its runtime. */
  remove(): Promise<void>;
}

const WAIT_LIMIT_MS = 300_000;
const LOCK = "miden-hooks:stand-in-wallet";
const NOT_FOUND = { errorMessage: "Transaction not found" };
const READ_FLAGS = { assets: 1, notes: 2 };

function walletError(name: string, message: string): object {
  return { name: `${name}MidenWalletError`, message };
}

/** What the page sees as `window.midenWallet`. */
class Extension {
  address: string | undefined;
  publicKey: Uint8Array | undefined;
  permission: Grant | undefined;
  readonly mishaps: StandInMishap[] = [];
  private readonly events = new Emitter<{ accountChange: Grant | null }>();
  private readonly listeners = new Map<unknown, () => void>();
  private readonly running = new Map<string, Promise<WalletOutput>>();
  /** An open prompt holds up other prompts and the silent reads. */
  private screen: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly miden: Miden,
    private readonly memory: Memory,
    private readonly stopped: AbortSignal,
    private readonly options: StandInWalletOptions,
  ) {
    this.resume();
    globalThis.addEventListener?.("storage", this.resume);
    stopped.addEventListener("abort", () => globalThis.removeEventListener?.("storage", this.resume));
  }

  private readonly resume = (): void => {
    for (const ticket of this.memory.tickets())
      if (!this.running.has(ticket) && !this.memory.queued(ticket)?.output) this.queue(ticket).catch(ignore);
  };

  on(event: "accountChange", listener: (grant: Grant | null) => void): void {
    this.listeners.set(listener, this.events.on(event, listener));
  }

  off(_event: "accountChange", listener: unknown): void {
    this.listeners.get(listener)?.();
  }

  announce(): void {
    if (this.address)
      this.events.emit("accountChange", this.memory.now.grants[this.memory.now.current] ?? null);
  }

  async connect(
    privateDataPermission: string,
    _network: string,
    allowedPrivateData: number = 0,
  ): Promise<void> {
    const { grants, current, keys } = this.memory.now;
    if (!grants[current]) await this.ask("connect");
    this.permission = grants[current] ?? {
      address: walletAddress(current),
      privateDataPermission,
      allowedPrivateData,
    };
    this.memory.change((kept) => (kept.grants[current] = this.permission));
    this.address = this.permission.address;
    this.publicKey = fromHex(keys[current]!);
    this.announce();
  }

  async disconnect(): Promise<void> {
    this.memory.change(({ grants }) => delete grants[this.account()]);
    this.address = this.publicKey = this.permission = undefined;
  }

  requestSend(
    payload: (WalletTransaction & { type: "send" })["payload"],
  ): Promise<{ transactionId: string }> {
    return this.requestTransaction({ type: "send", payload });
  }

  requestConsume(
    payload: (WalletTransaction & { type: "consume" })["payload"],
  ): Promise<{ transactionId: string }> {
    return this.requestTransaction({ type: "consume", payload });
  }

  async requestTransaction(transaction: WalletTransaction): Promise<{ transactionId: string }> {
    const { type, payload } = transaction;
    if ((type === "custom" && payload.importNotes?.length) || (type === "consume" && payload.noteBytes))
      throw walletError(
        "InvalidParams",
        "INVALID_PARAMS: importNotes and noteBytes can freeze the real wallet",
      );
    if (type === "send" && (typeof payload.amount === "bigint" || !/^\d+$/.test(String(payload.amount))))
      throw walletError("InvalidParams", "INVALID_PARAMS: amount");
    const transactionId = crypto.randomUUID();
    const mishap = this.nextMishap("request", "wait");
    const errorMessage = mishap?.error;
    const output = mishap?.pays === false ? { errorMessage: mishap.error } : undefined;
    await this.queue(transactionId, { accountId: this.account(), transaction, errorMessage, output });
    if (mishap?.at === "request") throw walletError("", mishap.error);
    return { transactionId };
  }

  async waitForTransaction(ticket: string): Promise<WalletOutput> {
    const { errorMessage, output } = this.memory.queued(ticket) ?? {};
    if (errorMessage !== undefined) return { errorMessage };
    const outcome = output ?? this.running.get(ticket) ?? NOT_FOUND;
    return (
      (await within(Promise.resolve(outcome), WAIT_LIMIT_MS)) ?? { errorMessage: "Transaction timed out" }
    );
  }

  async requestAssets(): Promise<{ assets: object[] }> {
    await this.allow("assets");
    const { assets } = await act(this.miden, (backend) => readHolding(backend, this.account()));
    return { assets: describeAssets(assets) };
  }

  async requestConsumableNotes(): Promise<{ consumableNotes: object[] }> {
    await this.allow("notes");
    return { consumableNotes: await consumableInWallet(this.miden, this.account()) };
  }

  async importPrivateNote(file: Uint8Array): Promise<{ noteId: string }> {
    await this.ask("import");
    return { noteId: await importNote(this.miden, file) };
  }

  async signBytes(signingInputs: Uint8Array): Promise<{ signature: Uint8Array }> {
    await this.ask("sign");
    return {
      signature: await signInWallet(this.miden, this.memory.now.keys[this.account()]!, signingInputs),
    };
  }

  /** The account that the page connected to, which a switch does not change. */
  private account(): HexId {
    return parseAccountId(this.address, "address");
  }

  private nextMishap<At extends StandInMishap["at"]>(
    ...calls: At[]
  ): (StandInMishap & { at: At }) | undefined {
    const index = this.mishaps.findIndex(({ at }) => calls.includes(at as At));
    return index < 0 ? undefined : (this.mishaps.splice(index, 1)[0] as StandInMishap & { at: At });
  }

  private async allow(read: "assets" | "notes"): Promise<void> {
    if (this.nextMishap(read)) await new Promise(ignore);
    const grant = this.memory.now.grants[this.account()];
    await (grant?.privateDataPermission === "AUTO" && grant.allowedPrivateData & READ_FLAGS[read]
      ? this.screen
      : this.ask(read));
  }

  /** A prompt that a reload interrupted is still the same prompt. */
  private async ask(prompt: StandInPrompt, isNew: boolean = true): Promise<void> {
    const { onPrompt = (): boolean => true, promptTimeoutMs = 120_000 } = this.options;
    if (isNew) this.memory.change(({ prompts }) => prompts.push(prompt));
    const answer = this.screen.then(() => within(Promise.resolve(onPrompt(prompt)), promptTimeoutMs));
    this.screen = answer.catch(ignore);
    if (!(await answer)) throw walletError("NotGranted", "NOT_GRANTED");
  }

  /** Resolves once it is approved. The tab that asked has the ticket before others learn of it, and another takes over when that one goes. */
  private queue(ticket: string, asked?: Queued): Promise<void> {
    const { memory, miden } = this;
    const work = async (onApproved: () => void): Promise<WalletOutput> => {
      const entry = asked ?? memory.queued(ticket);
      if (!entry) return NOT_FOUND;
      const note = (facts: object): void => memory.save(ticket, Object.assign(entry, facts));
      if (asked) memory.save(ticket, asked);
      if (!entry.isApproved)
        await this.ask("transaction", !!asked).catch((error: unknown) => {
          memory.save(ticket, null);
          throw error;
        });
      note({ isApproved: true });
      onApproved();
      if (entry.output) return entry.output;
      await openKeys(miden, this.options);
      note({ output: await runInWallet(miden, entry.accountId, ticket, entry.transaction) });
      return entry.output!;
    };
    return new Promise((resolve, reject) => {
      const running = withLock(`${LOCK}:${ticket}`, () => abortable(work(resolve), this.stopped));
      this.running.set(
        ticket,
        running.catch((error: unknown) => (reject(error), NOT_FOUND)),
      );
    });
  }
}

async function openKeys(miden: Miden, { onLocked }: StandInWalletOptions): Promise<void> {
  if (onLocked && (await getVault(miden)).status === "locked")
    await onLocked((way) => unlockVault(miden, way));
}

/**
 * Puts a stand-in for the Miden Wallet extension on `window`, for the real adapter to find. It has its own store and
 * keys, and makes real proofs. Its grants, open prompts and queue outlive a reload, if it is installed again, and all tabs share them.
 */
export async function installStandInWallet(options: StandInWalletOptions): Promise<StandInWallet> {
  const rpcUrl = options?.config?.rpcUrl;
  if (!rpcUrl)
    throw badField(
      "config.rpcUrl",
      "name the node, so that a test never reaches the public testnet by mistake.",
    );
  const miden = createMiden({
    autoSyncInterval: 1000,
    storeName: "stand-in-wallet",
    network: "testnet",
    ...options.config,
  });
  const backend = await hostOf(miden).ready();
  const memory = new Memory(rpcUrl, backend.signal);

  async function addAccount(account?: CreateWalletOptions): Promise<HexId> {
    await openKeys(miden, options);
    const id = parseAccountId(await createWallet(miden, { storageMode: "public", ...account }), "account");
    const [key] = (await backend.part(AccountCache).require(id, "account")).keys;
    memory.change(({ keys }) => (keys[id] = key!));
    return id;
  }
  await withLock(LOCK, async () => {
    const { current } = memory.now;
    if (current && (await backend.ledger.head(current))) return;
    memory.forget();
    const first = await addAccount(options.account);
    memory.change((kept) => (kept.current = first));
  });

  const extension = new Extension(miden, memory, backend.signal, options);
  const page = globalThis.window ?? globalThis;
  Reflect.set(page, "midenWallet", extension);
  return {
    get accountId() {
      return memory.now.current;
    },
    get prompts() {
      return memory.prompts();
    },
    miden,
    addAccount,
    switchAccount(accountId) {
      const id = parseChoice(
        parseAccountId(accountId, "accountId"),
        "accountId",
        Object.keys(memory.now.keys) as HexId[],
      );
      memory.change((kept) => (kept.current = id));
      extension.announce();
    },
    misbehave(mishap) {
      parseChoice(mishap?.at, "at", ["request", "wait", "assets", "notes"]);
      extension.mishaps.push(mishap);
    },
    async remove() {
      Reflect.deleteProperty(page, "midenWallet");
      await miden.stop();
    },
  };
}
