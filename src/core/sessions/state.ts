import type { AccountRef } from "../../driver";
import { collection } from "../../platform/records";
import type { Restore } from "../../platform/restore-rules";
import type { Tables } from "../../platform/tables";
import { webStorage } from "../../platform/web-storage";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseInteger } from "../../values/arguments";
import { amountOf, type Asset } from "../../values/assets";
import { badField } from "../../values/errors";
import type { AuthSchemeInput, StorageMode } from "../../values/options";
import { AccountCache, isOwnAccount } from "../accounts/read";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { encodeAddress, parseAccountId, parseFaucetId, tryAccountId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { readIntake } from "./intake";
import { paymentUnder } from "./payment";
import { uncollectedPayouts, type Payout } from "./payouts";
import { readStakes, readWaiting } from "./stakes";

/** How far a session's set-up has come. */
export type SessionAccountStep = "idle" | "creating" | "funding" | "consuming" | "ready";

/** Which session is meant, and how it is funded. */
export interface SessionOptions {
  /**
   * Sends funds to the session wallet, whose address it is given. Reject only if nothing was sent. Passing
   * `idempotencyKey` on to the payment lets a reload tell what became of it.
   */
  fund: (sessionAccountId: string, payment: { idempotencyKey: string }) => Promise<unknown>;
  /**
   * Only this token counts as funding. With null the hook stays idle.
   * @defaultValue Any token
   */
  assetId?: AccountRef | null;
  /**
   * How the session's wallet is made. With `vault`, its key goes into the vault, and it plays only while that
   * is unlocked.
   * @defaultValue Public, mutable, ECDSA, and outside the vault
   */
  walletOptions?: {
    storageMode?: StorageMode;
    mutable?: boolean;
    authScheme?: AuthSchemeInput;
    vault?: boolean;
  };
  /**
   * The pause between looks for the funding. The first 6 s poll faster.
   * @defaultValue `3000`
   */
  pollIntervalMs?: number;
  /**
   * How long to wait for the funding.
   * @defaultValue `60000`
   */
  maxWaitMs?: number;
  /**
   * Keeps sessions apart. Components and tabs with the same prefix, owner and store share one.
   * @defaultValue `"miden-session"`
   */
  storagePrefix?: string;
  /**
   * Whose session it is, and where `sweep` sends the funds. With null the hook stays idle.
   * @defaultValue The signer's account
   */
  owner?: AccountRef | null;
  /**
   * The balance from which the session is ready, in base units.
   * @defaultValue `1`
   */
  minFunding?: Amount;
  /**
   * After this long the hook reports the session as expired, and `initialize()` starts a new one. The chain
   * does not enforce it.
   * @defaultValue Never
   */
  ttlMs?: number;
}

/** The checked options that say which session is meant and when it counts as funded. */
export interface SessionSpec {
  key: string;
  storagePrefix: string;
  owner: HexId | null;
  assetId: HexId | null;
  minFunding: bigint;
  ttlMs: number | null;
}

export interface CurrentSession {
  /** Tells this session from the one that replaces it. */
  startedAt: number;
  accountId: HexId | null;
  expiresAt: number | null;
  /**
   * - `due`: `fund` has not been called.
   * - `requested`: it was called, and it is not known whether it paid.
   * - `sent`: it resolved.
   * - `refused`: it rejected.
   * - `received`: the funds were consumed.
   */
  funding: "due" | "requested" | "sent" | "refused" | "received";
  /** Whether `funding` was `received` before. A session that has run empty can be funded again. */
  wasFunded?: boolean;
  /** The idempotency key that `fund` was last given. */
  fundingKey?: string;
  /** What the wallet's intake will be once it has consumed that payment. */
  awaitedIntake?: bigint;
  /** Set from before `fund` is called for a top-up until its payment is consumed. */
  topUp?: TopUp;
}

export interface TopUp {
  /** The balance before it. */
  held: bigint;
  /** The notes that were waiting before it, and so are not its payment. */
  earlier: string[];
  /** Whether the wait for it has run out once. Only then does `topUp()` pay again. */
  hasLapsed: boolean;
}

interface SessionRecord {
  current: CurrentSession | null;
  /** Earlier wallets. They are never forgotten, since a payment to one may still be on its way. */
  retired: HexId[];
}

export interface Holdings {
  /** An address. */
  accountId: string;
  assets: Asset[];
  /** Its stakes, payments to it that it has not consumed, and those of a sweep that its owner has not. */
  noteIds: string[];
}

export interface SessionState {
  current: CurrentSession | null;
  balance: bigint;
  /** Whether it has its funding, or something left of that. */
  isFunded: boolean;
  /** Whether its funding has ever come, whatever its balance. The hook's `isFunded` is this until the session expires. */
  wasFunded: boolean;
  /** Whether `fund` was called, its funds have not come, and nothing shows whether it has paid. */
  isFundingUnknown: boolean;
  /** Whether a sweep has emptied the wallet, and its payment still waits to be consumed for the owner. */
  isSweepUnfinished: boolean;
  abandoned: Holdings[];
}

/** The store's session stays current if its wallet stays. Every other wallet of either side is retired. */
function mergeSessions(
  own: SessionRecord | undefined,
  restored: SessionRecord | undefined,
  { accounts, isSameChain }: Restore,
): SessionRecord {
  const [ours, theirs] = [own?.current ?? null, restored?.current ?? null];
  // A backup that takes the chain back knows better how far the same wallet had come.
  const isOursKept =
    !!ours?.accountId &&
    accounts.includes(ours.accountId) &&
    (isSameChain || ours.accountId !== theirs?.accountId);
  // The backup would wait for a funding that this store has seen through.
  const isTheirsOver =
    isSameChain && theirs?.funding !== "received" && !!own?.retired.includes(theirs?.accountId as HexId);
  const current = isOursKept ? ours : isTheirsOver ? null : theirs;
  const wallets = new Set([restored, own].flatMap((record) => (record ? walletsOf(record) : [])));
  return { current, retired: [...wallets].filter((id) => id !== current?.accountId) };
}

export function walletsOf({ current, retired }: SessionRecord): HexId[] {
  return current?.accountId ? [...retired, current.accountId] : retired;
}

export const sessions = /* @__PURE__ */ collection<SessionRecord>("session", mergeSessions);

/** By id, the session wallets whose keys belong in the vault. */
export const vaultedSessions = /* @__PURE__ */ collection<true>("vaulted-session", "both");

/** The session wallets in these tables whose keys stay outside the vault. */
export function openSessionWallets(tables: Tables): HexId[] {
  const vaulted = vaultedSessions.within(tables);
  return [...sessions.within(tables).values()].flatMap(walletsOf).filter((id) => !vaulted.has(id));
}

/** The option that the app does not know yet, if there is one. Its default would mean another session. */
export function awaitedOption(options: Omit<SessionOptions, "fund">): string | undefined {
  return (["owner", "assetId"] as const).find((name) => options[name] === null);
}

export function parseSpec(options: Omit<SessionOptions, "fund">, prefix: string): SessionSpec {
  const awaited = awaitedOption(options);
  if (awaited)
    throw badField(awaited, "it is null. Wait until it is known, or leave it out for the default.");
  const storagePrefix = options.storagePrefix ?? "miden-session";
  const owner = options.owner ? parseAccountId(options.owner, "owner", prefix) : null;
  return {
    // The chain and the signer need no place in the key: each has a store of its own.
    key: `${encodeURIComponent(storagePrefix)}/${owner ?? ""}`,
    storagePrefix,
    owner,
    assetId: options.assetId ? parseFaucetId(options.assetId, "assetId", prefix) : null,
    minFunding: parseAmount(options.minFunding ?? 1n, "minFunding"),
    ttlMs:
      options.ttlMs === undefined ? null : parseInteger(options.ttlMs, "ttlMs", 1, Number.MAX_SAFE_INTEGER),
  };
}

/** Whether a top-up was begun and is still worth waiting for. */
export function isToppingUp(session: CurrentSession | null): boolean {
  return session?.topUp?.hasLapsed === false;
}

/** Whether `fund` was called to fill the wallet, and may have paid. */
export function isAsked(session: CurrentSession | null): boolean {
  return session?.funding === "requested" || session?.funding === "sent";
}

export function wasFunded(session: CurrentSession | null): boolean {
  return !!session?.wasFunded || session?.funding === "received";
}

export function isExpired(session: CurrentSession | null): boolean {
  return !!session?.expiresAt && Date.now() >= session.expiresAt;
}

/** `@miden-sdk/react`'s two keys. They are written for apps that read them, and never decide readiness. */
function mirror({ miden }: Backend, { storagePrefix }: SessionSpec, session: CurrentSession | null): void {
  const storage = webStorage();
  if (session?.accountId)
    storage?.setItem(`${storagePrefix}:accountId`, encodeAddress(session.accountId, miden.identity.prefix));
  else storage?.removeItem(`${storagePrefix}:accountId`);
  if (session?.funding === "received") storage?.setItem(`${storagePrefix}:ready`, "true");
  else storage?.removeItem(`${storagePrefix}:ready`);
}

/** Changes the current session in one step, and tells nobody. A wallet that stops being current is retired. */
export async function writeSession(
  backend: Backend,
  spec: SessionSpec,
  change: (current: CurrentSession | null) => CurrentSession | null,
): Promise<CurrentSession | null> {
  const { current } = await sessions.update(
    backend.store,
    spec.key,
    (record = { current: null, retired: [] }) => {
      const next = change(record.current);
      const previous = record.current?.accountId;
      return {
        current: next,
        retired: previous && previous !== next?.accountId ? [...record.retired, previous] : record.retired,
      };
    },
  );
  return current;
}

export async function updateSession(
  backend: Backend,
  spec: SessionSpec,
  change: (current: CurrentSession | null) => CurrentSession | null,
): Promise<CurrentSession | null> {
  const current = await writeSession(backend, spec, change);
  try {
    mirror(backend, spec, current);
  } catch {
    // A full localStorage must not stop a session.
  }
  await backend.changes.publish("sessions");
  return current;
}

/** Takes over a session wallet that `@miden-sdk/react` left in this store. */
async function adopt(backend: Backend, spec: SessionSpec): Promise<SessionRecord | undefined> {
  const accountId = tryAccountId(webStorage()?.getItem(`${spec.storagePrefix}:accountId`));
  if (!accountId || !(await isOwnAccount(backend, accountId))) return undefined;
  const records = [...(await sessions.all(backend.store)).values()];
  if (records.flatMap(walletsOf).includes(accountId)) return undefined;
  const funding = webStorage()?.getItem(`${spec.storagePrefix}:ready`) === "true" ? "received" : "requested";
  const current = { startedAt: Date.now(), accountId, expiresAt: null, funding } as const;
  return sessions.update(backend.store, spec.key, (record) => record ?? { current, retired: [] });
}

async function readHoldings(backend: Backend, id: HexId, uncollected: Payout[]): Promise<Holdings> {
  const notes = [...(await readWaiting(backend, id)), ...(await readStakes(backend, id))];
  return {
    accountId: encodeAddress(id, backend.prefix),
    assets: (await backend.part(AccountCache).read(id))?.assets ?? [],
    noteIds: [
      ...notes.map(({ noteId }) => noteId),
      ...uncollected.flatMap(({ from, noteId }) => (from === id ? noteId : [])),
    ],
  };
}

/** With no `assetId`, the asset of which there is most. */
export function fundingIn(assets: Asset[], { assetId }: SessionSpec): bigint {
  const totals = (assetId ? [assetId] : assets.map((asset) => asset.assetId)).map((id) =>
    amountOf(assets, id),
  );
  return totals.reduce((most, total) => (total > most ? total : most), 0n);
}

/** The balance cannot tell this: the wallet may have spent the payment before any page saw it there. */
export async function hasTakenFunding(
  backend: Backend,
  spec: SessionSpec,
  { accountId, awaitedIntake }: CurrentSession,
): Promise<boolean> {
  if (!accountId || awaitedIntake === undefined) return false;
  return fundingIn(await readIntake(backend, accountId), spec) >= awaitedIntake;
}

export async function readSession(backend: Backend, spec: SessionSpec): Promise<SessionState> {
  const { current: stored = null, retired = [] } =
    (await sessions.get(backend.store, spec.key)) ?? (await adopt(backend, spec)) ?? {};
  const isReceived = !!stored && isAsked(stored) && (await hasTakenFunding(backend, spec, stored));
  const current: CurrentSession | null = isReceived ? { ...stored, funding: "received" } : stored;
  const wallet = current?.accountId && (await backend.part(AccountCache).read(current.accountId));
  const balance = fundingIn(wallet?.assets ?? [], spec);
  const uncollected = await uncollectedPayouts(backend);
  const earlier = await Promise.all(retired.map((id) => readHoldings(backend, id, uncollected)));
  // Once funded, a session stays ready while it has anything left to spend.
  const isFunded = balance >= (current?.funding === "received" ? 1n : spec.minFunding);
  const isAwaited = !isFunded && isAsked(current);
  return {
    current,
    balance,
    isFunded,
    wasFunded: isFunded || wasFunded(current),
    isFundingUnknown: isAwaited && (await paymentUnder(backend, current?.fundingKey)).status === "unknown",
    isSweepUnfinished: uncollected.some(({ from }) => from === wallet?.id),
    abandoned: earlier.filter(({ assets, noteIds }) => assets.length + noteIds.length > 0),
  };
}

export function stepOf({ current, isFunded }: SessionState): SessionAccountStep {
  if (!current || isExpired(current)) return "idle";
  if (isFunded) return "ready";
  if (!current.accountId) return "creating";
  return (
    { due: "funding", requested: "funding", sent: "consuming", refused: "idle", received: "idle" } as const
  )[current.funding];
}

/** A session's step, balance and abandoned wallets. */
export function getSession(
  miden: Miden,
  options: Omit<SessionOptions, "fund"> = {},
): Promise<SessionState & { step: SessionAccountStep }> {
  return act(miden, async (backend) => {
    const state = await readSession(backend, parseSpec(options, backend.prefix));
    return { ...state, step: stepOf(state) };
  });
}
