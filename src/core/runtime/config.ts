import type { Target } from "../../driver";
import { protocol } from "../../drivers";
import type { RecoveryStorage } from "../../platform/http-storage";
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
  /** The name to show. */
  name?: string;
  /** The logo to show. */
  logoUri?: string;
  /** It serves where the faucet has not said, and someone else's private faucet never does. */
  symbol?: string;
  /** They serve where the faucet has not said. */
  decimals?: number;
}

/** Where the continuous backup goes. */
export interface RecoveryConfig {
  /** `httpStorage` makes one. */
  storage: RecoveryStorage;
  /**
   * Whether a transaction that cannot be saved there fails, and is not sent.
   * @defaultValue `true`
   */
  required?: boolean;
}

/**
 * Which chain the app uses, and how. A change to `rpcUrl`, `noteTransportUrl`, `storeName`, `network` or
 * `seed` starts a new client, and the rest apply at once.
 */
export interface MidenConfig extends ProverOptions {
  /**
   * The node: a URL, `"sandbox"`, `"mainnet"`, `"testnet"`, `"devnet"`, or `"localhost"` or `"local"` for
   * port 57291. A URL may have a port or a path, but not both.
   * @defaultValue `"testnet"`
   */
  rpcUrl?: RpcUrlConfig;
  /**
   * The service that carries private notes, as a URL or a public network's name. Without one, your app must
   * hand them over.
   * @defaultValue None
   */
  noteTransportUrl?: "mainnet" | "testnet" | "devnet" | (string & {});
  /**
   * Milliseconds between syncs. 0 or less turns the timer off.
   * @defaultValue `15000`
   */
  autoSyncInterval?: number;
  /**
   * 32 bytes that seed the creation of faucets. Notes never use it, since a repeated serial number makes a
   * note unspendable.
   */
  seed?: Uint8Array;
  /**
   * The database is `MidenClientDB_<storeName>`. A signer's own name is appended.
   * @defaultValue The network's
   */
  storeName?: string;
  /**
   * The prefix of addresses: `"testnet"`, `"devnet"`, `"mainnet"` or a prefix itself. `"localhost"` has
   * `mlcl`, any other URL `mcst`, and the sandbox `mtst`.
   * @defaultValue That of `rpcUrl`
   */
  network?: "testnet" | "devnet" | "mainnet" | (string & {});
  /**
   * How long a signer may take.
   * @defaultValue `300000`
   */
  signTimeoutMs?: number;
  /**
   * How long a new store waits for the node's first block.
   * @defaultValue `20000`
   */
  startTimeoutMs?: number;
  /**
   * How many blocks a submitted transaction has to commit before it expires. A full mempool holds up to 53.
   * @defaultValue `60`
   */
  discardAfterBlocks?: number;
  /**
   * Lets sends that wait for the same account share a transaction.
   * @defaultValue `false`
   */
  mergeSends?: boolean;
  /**
   * The vault locks after this much idle time.
   * @defaultValue Never
   */
  autoLockMs?: number;
  /**
   * Keeps an encrypted backup in your storage, once the user has a recovery phrase. A transaction that cannot be
   * saved there is not sent, unless `required` is false. See `docs/guides/recovery.md`.
   */
  recovery?: RecoveryConfig;
  /**
   * What the app knows of tokens, by faucet id. Your name and logo replace the faucet's, and its symbol and
   * decimals replace yours.
   */
  tokens?: Record<string, TokenInfo>;
  /** Gives an invitation code for a new account, on a network that asks for one. The id is in hex. */
  invite?: (accountId: string) => Promise<string> | string;
  /**
   * The token of the fees. If it is set, a chain that takes another one gives `CHAIN_MISMATCH`.
   * @defaultValue The node's
   */
  feeFaucetId?: string;
  /** An option of `@miden-sdk/react`, which has no effect here. */
  useWorker?: boolean;
  /** An option of `@miden-sdk/react`, which has no effect here. */
  callbackTimeoutMs?: number | null;
  /** An option of `@miden-sdk/react`, which has no effect here. */
  noteTransportMaxRetries?: number;
  /** An option of `@miden-sdk/react`, which has no effect here. */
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
  recovery: Required<RecoveryConfig> | undefined;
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

function parseRecovery({ storage, required }: RecoveryConfig): Required<RecoveryConfig> {
  if (typeof storage?.read !== "function" || typeof storage.write !== "function")
    throw badField("recovery.storage", "it lacks read or write. httpStorage() makes one.");
  return { storage, required: parseFlag(required ?? true, "recovery.required") };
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
    recovery: config.recovery ? parseRecovery(config.recovery) : undefined,
    provers: resolveProvers(config),
    tokens: new Map(
      Object.entries(config.tokens ?? {}).map(([id, info]) => [
        parseFaucetId(id, "tokens"),
        parseToken(info, `tokens.${id}`),
      ]),
    ),
  };
}
