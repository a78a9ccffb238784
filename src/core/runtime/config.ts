import type { Target } from "../../driver";
import { protocol } from "../../drivers";
import { parseNetwork, type HexId } from "../../values/account-id";
import { parseDuration, parseFlag, parseInteger, parseSeed, parseUrl } from "../../values/arguments";
import { badField, show } from "../../values/errors";
import { DEFAULTS } from "../../values/options";
import { parseFaucetId } from "./ids";
import { resolveProvers, type ProverOptions, type Provers } from "./prover-config";

/** A node's URL, a network's name, or `"sandbox"` for the embedded chain. */
export type RpcUrlConfig =
  "sandbox" | "mainnet" | "testnet" | "devnet" | "localhost" | "local" | (string & {});

/** What an app adds to a token's metadata. */
export interface TokenInfo {
  name?: string;
  logoUri?: string;
  /** These two serve where the faucet has not said, and someone else's private faucet never does. */
  symbol?: string;
  decimals?: number;
}

/** `docs/provider.md` describes each field. */
export interface MidenConfig extends ProverOptions {
  rpcUrl?: RpcUrlConfig;
  noteTransportUrl?: "mainnet" | "testnet" | "devnet" | (string & {});
  autoSyncInterval?: number;
  seed?: Uint8Array;
  storeName?: string;
  network?: "testnet" | "devnet" | "mainnet" | (string & {});
  signTimeoutMs?: number;
  startTimeoutMs?: number;
  discardAfterBlocks?: number;
  mergeSends?: boolean;
  autoLockMs?: number;
  tokens?: Record<string, TokenInfo>;
  /** Gives an invitation code for a new account, on a network that asks for one. The id is in hex. */
  invite?: (accountId: string) => Promise<string> | string;
  /** The token of the fees. The node names it, so this is only checked. */
  feeFaucetId?: string;
  /** These four are options of `@miden-sdk/react`, and have no effect here. */
  useWorker?: boolean;
  callbackTimeoutMs?: number | null;
  noteTransportMaxRetries?: number;
  noteTransportRetryIntervalMs?: number;
}

/** What a runtime is connected to. A change here needs a new runtime. */
export interface Identity extends Target {
  transportUrl: string | null;
  prefix: string;
}

/** What may change while a runtime runs. */
export interface Settings {
  autoSyncInterval: number;
  signTimeoutMs: number;
  startTimeoutMs: number;
  discardAfterBlocks: number;
  mergeSends: boolean;
  /** 0 means never. */
  autoLockMs: number;
  provers: Provers;
  tokens: Map<HexId, TokenInfo>;
  invite: MidenConfig["invite"];
  feeFaucetId: HexId | undefined;
}

const MAINNET = "https://rpc.mainnet.miden.io";
const TESTNET = "https://rpc.testnet.miden.io";
const DEVNET = "https://rpc.devnet.miden.io";
const LOCALHOST = "http://localhost:57291";
const NAMED_NODES = new Map([
  ["mainnet", MAINNET],
  ["testnet", TESTNET],
  ["devnet", DEVNET],
  ["localhost", LOCALHOST],
  ["local", LOCALHOST],
]);
const NAMED_TRANSPORTS = new Map([
  ["mainnet", "https://transport.mainnet.miden.io"],
  ["testnet", "https://transport.miden.io"],
  ["devnet", "https://transport.devnet.miden.io"],
]);

/** The SDK's own choices, so that a store made through `@miden-sdk/react` is found again. */
const NODE_PREFIXES = new Map([
  [MAINNET, "mm"],
  [TESTNET, "mtst"],
  [DEVNET, "mdev"],
  [LOCALHOST, "mlcl"],
]);

function nameIn(url: unknown): string {
  return typeof url === "string" ? url.trim().toLowerCase() : "";
}

function resolveTransport(url: unknown): string {
  return NAMED_TRANSPORTS.get(nameIn(url)) ?? parseUrl(url, "noteTransportUrl", "mainnet, testnet, devnet");
}

function resolveNode(rpcUrl: unknown): string | null {
  const name = nameIn(rpcUrl);
  if (name === "sandbox") return null;
  const url =
    NAMED_NODES.get(name) ?? parseUrl(rpcUrl, "rpcUrl", "sandbox, mainnet, testnet, devnet, localhost");
  if (!protocol.limits.rpcUrl.test(url))
    throw badField("rpcUrl", "the SDK takes a port or a path but not both, and no query or password.");
  return url;
}

export function resolveIdentity(config: MidenConfig, signerStoreName?: string): Identity {
  const rpcUrl = resolveNode(config.rpcUrl ?? "testnet");
  const nodePrefix = rpcUrl === null ? "mtst" : (NODE_PREFIXES.get(rpcUrl) ?? "mcst");
  if (config.storeName !== undefined && typeof config.storeName !== "string") {
    throw badField("storeName", `${show(config.storeName)} is not text.`);
  }
  const name = [config.storeName, signerStoreName].filter(Boolean).join("_") || nodePrefix;
  return {
    rpcUrl,
    storeName: rpcUrl === null ? protocol.storeNames.sandbox : protocol.storeNames.prefix + name,
    seed: config.seed && parseSeed(config.seed, "seed"),
    transportUrl: config.noteTransportUrl && rpcUrl ? resolveTransport(config.noteTransportUrl) : null,
    prefix: config.network === undefined ? nodePrefix : parseNetwork(config.network),
  };
}

function parseToken(info: TokenInfo, field: string): TokenInfo {
  const { symbol, decimals } = info ?? {};
  if (symbol !== undefined && typeof symbol !== "string")
    throw badField(`${field}.symbol`, `${show(symbol)} is not text.`);
  if (decimals !== undefined) parseInteger(decimals, `${field}.decimals`, 0, protocol.limits.decimals);
  return info;
}

export function resolveSettings(config: MidenConfig): Settings {
  const interval = config.autoSyncInterval ?? DEFAULTS.AUTO_SYNC_INTERVAL;
  const { invite, feeFaucetId } = config;
  if (invite && typeof invite !== "function") throw badField("invite", "it is not a function.");
  return {
    invite,
    feeFaucetId: feeFaucetId ? parseFaucetId(feeFaucetId, "feeFaucetId") : undefined,
    autoSyncInterval: interval <= 0 ? 0 : parseDuration(interval, "autoSyncInterval"),
    signTimeoutMs: parseDuration(config.signTimeoutMs ?? 300_000, "signTimeoutMs"),
    startTimeoutMs: parseDuration(config.startTimeoutMs ?? 20_000, "startTimeoutMs"),
    discardAfterBlocks: parseInteger(
      config.discardAfterBlocks ?? protocol.limits.expiry.mempool,
      "discardAfterBlocks",
      1,
    ),
    mergeSends: parseFlag(config.mergeSends, "mergeSends"),
    autoLockMs: parseDuration(config.autoLockMs ?? 0, "autoLockMs"),
    provers: resolveProvers(config),
    tokens: new Map(
      Object.entries(config.tokens ?? {}).map(([id, info]) => [
        parseFaucetId(id, "tokens"),
        parseToken(info, `tokens.${id}`),
      ]),
    ),
  };
}
