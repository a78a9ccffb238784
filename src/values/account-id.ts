import { bech32m } from "@scure/base";
import { fromHex, toHex } from "./bytes";
import { badField, show, type MidenError } from "./errors";
import { flawIn, MAX_ID_TEXT, pastedId } from "./pasted";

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

let defaultPrefix = "mtst";

export function setDefaultPrefix(prefix: string): void {
  defaultPrefix = prefix;
}

/** That of the provider mounted last. */
export function getDefaultPrefix(): string {
  return defaultPrefix;
}

export function parseNetwork(network: unknown): string {
  const name = typeof network === "string" ? network.trim().toLowerCase() : "";
  if (!/^[a-z][a-z0-9]{0,19}$/.test(name)) {
    throw badField("network", `${show(network)} is not testnet, devnet, mainnet or an address prefix.`);
  }
  return NETWORK_PREFIXES.get(name) ?? name;
}

export function badId(field: string, reason: string): MidenError {
  return badField(field, reason, "INVALID_ACCOUNT_ID");
}

function textOf(reference: unknown, field: string): string {
  if (typeof reference === "string") return reference;
  const object = reference as { id?: () => unknown; suffix?: unknown } | null | undefined;
  try {
    if (typeof object?.id === "function") return String(object.id());
    if (typeof object?.suffix === "function") return String(object);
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

/** The id that a reference spells, whether or not an account can have it. With `prefix`, an address of another network is refused. */
export function readAccountId(reference: unknown, field: string, prefix?: string): HexId {
  const text = cleanTextOf(reference, field);
  const hex = /^(0x.*|[0-9a-f]*)$/.test(text) ? text : decodeAddress(text, field, prefix);
  const id: HexId = `0x${hex.replace(/^0x/, "")}`;
  if (/^0x[0-9a-f]{30}$/.test(id)) return id;
  throw badId(field, `${show(text)} is not an account id of 30 hex digits.`);
}

/** The bytes of an address's routing part. `reference` has passed `readAccountId`. */
export function routingOf(reference: unknown): Uint8Array | undefined {
  const routing = typeof reference === "string" && pastedId(reference).split("_")[1];
  const words = routing && bech32m.decodeUnsafe(`mrp1${routing}`, false)?.words;
  return (words && bech32m.fromWordsUnsafe(words)) || undefined;
}

export function addressOf(id: HexId, prefix: string, routing: string): string {
  const words = bech32m.toWords(Uint8Array.of(ACCOUNT_ADDRESS_TYPE, ...fromHex(id)));
  return `${bech32m.encode(prefix, words)}_${routing}`;
}
