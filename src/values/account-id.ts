import { bech32m } from "@scure/base";
import { fromHex, toHex } from "./bytes";
import { badField, show, type MidenError } from "./errors";
import { flawIn, MAX_ID_TEXT, pastedId } from "./pasted";
import { FIELD_MODULUS, parseFelt } from "./words";

/** A checked account id: `0x` and 30 lower-case hex digits. */
export type HexId = `0x${string}`;

const NETWORK_PREFIXES = new Map([
  ["mainnet", "mm"],
  ["testnet", "mtst"],
  ["devnet", "mdev"],
]);
/** The prefixes of a custom and a local node. Wallets write the testnet's addresses there too. */
const UNNAMED_NETWORKS = ["mcst", "mlcl"];
const ACCOUNT_ADDRESS_TYPE = 232;
/** The routing part that announces the basic wallet interface. */
const WALLET_ROUTING = "qruqqypuyph";
const NO_TAG_LENGTH = 31;

let defaultPrefix = "mtst";

export function setDefaultPrefix(prefix: string): void {
  defaultPrefix = prefix;
}

export function parseNetwork(network: unknown): string {
  const name = typeof network === "string" ? network.trim().toLowerCase() : "";
  if (!/^[a-z][a-z0-9]{0,19}$/.test(name)) {
    throw badField("network", `${show(network)} is not testnet, devnet, mainnet or an address prefix.`);
  }
  return NETWORK_PREFIXES.get(name) ?? name;
}

function badId(field: string, reason: string): MidenError {
  return badField(field, reason, "INVALID_ACCOUNT_ID");
}

function textOf(reference: unknown, field: string): string {
  if (typeof reference === "string") return reference;
  const object = reference as { id?: () => unknown; isFaucet?: unknown } | null | undefined;
  try {
    if (typeof object?.id === "function") return String(object.id());
    if (typeof object?.isFaucet === "function") return String(object);
  } catch (cause) {
    throw badField(
      field,
      "an SDK call has consumed this object. Pass a new one.",
      "WASM_POINTER_CONSUMED",
      cause,
    );
  }
  throw badId(field, `${show(reference)} is not an account id, an address or an SDK account.`);
}

function cleanTextOf(reference: unknown, field: string): string {
  const given = textOf(reference, field);
  if (given.length > MAX_ID_TEXT)
    throw badId(field, `it is longer than the limit of ${MAX_ID_TEXT} characters.`);
  const text = pastedId(given).replace(/^miden:(\/\/)?/, "");
  const flaw = flawIn(text, /[^ -~]/u);
  if (flaw) throw badId(field, flaw);
  return text;
}

function decodeAddress(text: string, field: string, prefix: string | undefined): string {
  const [address = "", routing, ...rest] = text.split("_");
  const decoded = bech32m.decodeUnsafe(address);
  const bytes = decoded && bech32m.fromWordsUnsafe(decoded.words);
  const routingIsSound = routing === undefined || bech32m.decodeUnsafe(`mrp1${routing}`, false);
  if (!decoded || !bytes || !routingIsSound || rest.length > 0) {
    throw badId(field, `${show(text)} is neither hex nor an address with a valid checksum. Look for a typo.`);
  }
  if (bytes.length !== 16 || bytes[0] !== ACCOUNT_ADDRESS_TYPE)
    throw badId(field, "it is not a Miden address.");
  const isAccepted =
    decoded.prefix === prefix || (decoded.prefix === "mtst" && UNNAMED_NETWORKS.includes(prefix!));
  if (prefix !== undefined && !isAccepted) {
    throw badField(
      field,
      `the address is for network "${decoded.prefix}", and this app is on "${prefix}". If the app is wrong, set config.network.`,
      "WRONG_NETWORK",
    );
  }
  return toHex(bytes.subarray(1));
}

/** The byte that holds storage mode (2 bits), account type (2) and version (4). */
function metadataOf(id: HexId): number {
  return parseInt(id.slice(16, 18), 16);
}

/**
 * The one parser for account references. It applies every rule of the SDK's own, which panics on bad input.
 * With `prefix`, an address of another network is refused.
 */
export function parseAccountId(reference: unknown, field: string, prefix?: string): HexId {
  const text = cleanTextOf(reference, field);
  const hex = /^(0x.*|[0-9a-f]*)$/.test(text) ? text : decodeAddress(text, field, prefix);
  const id: HexId = `0x${hex.replace(/^0x/, "")}`;
  if (!/^0x[0-9a-f]{30}$/.test(id))
    throw badId(field, `${show(text)} is not an account id of 30 hex digits.`);
  const metadata = metadataOf(id);
  const [high, low] = idToFelts(id);
  if ((metadata & 0x0f) !== 0 || metadata >> 6 === 3 || high >= FIELD_MODULUS || low >> 63n) {
    throw badId(field, `${id} has the length of an account id but not its structure.`);
  }
  return id;
}

export function parseFaucetId(reference: unknown, field: string, prefix?: string): HexId {
  const id = parseAccountId(reference, field, prefix);
  if (((metadataOf(id) >> 4) & 3) !== 2)
    throw badField(field, `${id} is not a fungible faucet.`, "NOT_A_FAUCET");
  return id;
}

/** How many bits of its id an address lets a note's tag show, if it says. `reference` has passed `parseAccountId`. */
export function askedTagLength(reference: unknown): number | undefined {
  const routing = typeof reference === "string" && pastedId(reference).split("_")[1];
  const words = routing && bech32m.decodeUnsafe(`mrp1${routing}`, false)?.words;
  // The first field has key 0, and its value starts with five bits of length.
  const [key, value = 0xff] = (words && bech32m.fromWordsUnsafe(words)) || [];
  return key === 0 && value >> 3 !== NO_TAG_LENGTH ? value >> 3 : undefined;
}

/** The id, or null where `parseAccountId` would throw. */
export function tryAccountId(reference: unknown): HexId | null {
  try {
    return parseAccountId(reference, "id");
  } catch {
    return null;
  }
}

export function isFaucetId(id: HexId): boolean {
  return (metadataOf(id) & 0x20) !== 0;
}

export function storageModeOf(id: HexId): "public" | "network" | "private" {
  const mode = metadataOf(id) >> 6;
  return mode === 0 ? "public" : mode === 1 ? "network" : "private";
}

export function idToFelts(id: HexId): [prefix: bigint, suffix: bigint] {
  return [BigInt(id.slice(0, 18)), BigInt(`0x${id.slice(18)}00`)];
}

/** Null if the elements are not an id's. */
export function idFromFelts(prefix: bigint, suffix: bigint): HexId | null {
  if (suffix & 0xffn) return null;
  return tryAccountId(((prefix << 56n) | (suffix >> 8n)).toString(16).padStart(30, "0"));
}

export function encodeAddress(id: HexId, prefix: string): string {
  const words = bech32m.toWords(Uint8Array.of(ACCOUNT_ADDRESS_TYPE, ...fromHex(id)));
  return `${bech32m.encode(prefix, words)}_${WALLET_ROUTING}`;
}

/**
 * An account's address. `network` defaults to that of the provider mounted last, else testnet.
 * An address of another network is refused, not rewritten, unless `network` is given.
 */
export function toBech32AccountId(id: string, network?: string): string {
  if (network !== undefined) return encodeAddress(parseAccountId(id, "id"), parseNetwork(network));
  return encodeAddress(parseAccountId(id, "id", defaultPrefix), defaultPrefix);
}

/** False if either is not an account id. */
export function accountIdsEqual(a: string, b: string): boolean {
  const id = tryAccountId(a);
  return id !== null && id === tryAccountId(b);
}

/** An account's id as the two field elements that a script sees. */
export function accountIdToFelts(id: string): [prefix: bigint, suffix: bigint] {
  return idToFelts(parseAccountId(id, "id"));
}

/** The hex id that two field elements stand for. */
export function accountIdFromFelts(prefix: bigint | number, suffix: bigint | number): string {
  const id = idFromFelts(parseFelt(prefix, "prefix"), parseFelt(suffix, "suffix"));
  if (!id) throw badId("prefix", `${prefix} and ${suffix} are not an account id's prefix and suffix.`);
  return id;
}
