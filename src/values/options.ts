import { parseChoice } from "./arguments";
import { badField, show } from "./errors";

/** The signature schemes. ECDSA proves about seven times faster; Falcon is post-quantum. */
export const AuthScheme = { Falcon: "falcon", ECDSA: "ecdsa" } as const;
export type AuthScheme = (typeof AuthScheme)[keyof typeof AuthScheme];
/** 0 is Falcon and 1 ECDSA, whatever numbers an SDK gives them. */
export type SchemeNumber = 0 | 1;

/** A scheme by name, by number (0 Falcon, 1 ECDSA) or as the SDK's enum. */
export type AuthSchemeInput = AuthScheme | SchemeNumber;
/** Whether the chain has an account's state, or only its hash. The node acts for a `"network"` account. */
export type StorageMode = "private" | "public" | "network";
/** Whether the chain has a note's details, or only its hash. */
export type NoteVisibility = "private" | "public";

/** The values that options have when they are left out. */
export const DEFAULTS = {
  RPC_URL: undefined,
  AUTO_SYNC_INTERVAL: 15000,
  STORAGE_MODE: "private",
  WALLET_MUTABLE: true,
  AUTH_SCHEME: AuthScheme.Falcon,
  NOTE_TYPE: "private",
  FAUCET_DECIMALS: 8,
} as const;

export function parseAuthScheme(
  value: unknown = DEFAULTS.AUTH_SCHEME,
  field: string = "authScheme",
): SchemeNumber {
  if (value === 0 || value === AuthScheme.Falcon) return 0;
  if (value === 1 || value === AuthScheme.ECDSA) return 1;
  throw badField(field, `${show(value)} is not one of falcon, ecdsa, 0, 1.`);
}

export function parseStorageMode(
  value: unknown = DEFAULTS.STORAGE_MODE,
  field: string = "storageMode",
): StorageMode {
  return parseChoice(value, field, ["private", "public", "network"]);
}

export function parseNoteType(
  value: unknown = DEFAULTS.NOTE_TYPE,
  field: string = "noteType",
): NoteVisibility {
  return parseChoice(value, field, ["private", "public"]);
}

/** The SDK's account types, by name. */
export type SignerAccountType =
  "RegularAccountImmutableCode" | "RegularAccountUpdatableCode" | "FungibleFaucet" | "NonFungibleFaucet";
