import type { AccountRef, Protocol, Snapshot } from "../../driver";
import { lineOfId, protocol } from "../../drivers";
import { badId, getDefaultPrefix, parseNetwork, readAccountId, type HexId } from "../../values/account-id";
import { badField } from "../../values/errors";
import { parseFelt } from "../../values/words";

/** The one parser for account references. With `prefix`, an address of another network is refused. */
export function parseAccountId(reference: unknown, field: string, prefix?: string): HexId {
  const id = readAccountId(reference, field, prefix);
  if (protocol.describeId(id)) return id;
  const other = lineOfId(id);
  if (other)
    throw badId(field, `${id} is an account of Miden ${other}, and this app is on Miden ${protocol.name}.`);
  throw badId(field, `${id} has the length of an account id but not its structure.`);
}

/** Refuses only an id that shows itself to be something else, or that is among `wallets`. */
export function parseFaucetId(
  reference: unknown,
  field: string,
  prefix?: string,
  wallets?: Set<HexId>,
): HexId {
  const id = parseAccountId(reference, field, prefix);
  if ((protocol.describeId(id)!.type ?? "fungibleFaucet") === "fungibleFaucet" && !wallets?.has(id))
    return id;
  throw badField(field, `${id} is not a fungible faucet.`, "NOT_A_FAUCET");
}

/** The id, or null where `parseAccountId` would throw. */
export function tryAccountId(reference: unknown): HexId | null {
  try {
    return parseAccountId(reference, "id");
  } catch {
    return null;
  }
}

/** Whether the id shows a faucet, or the store holds the account and knows it to be one. */
export function isKnownFaucet({ faucets }: Pick<Snapshot, "faucets">, id: HexId): boolean {
  return faucets.has(id) || (protocol.describeId(id)?.type ?? "regular") !== "regular";
}

export function encodeAddress(id: HexId, prefix: string): string {
  return protocol.describeId(id)!.address(prefix);
}

export function tagOf(id: HexId, address?: unknown): number {
  return protocol.describeId(id)!.tag(address);
}

/** The tag of the notes that reach an account, for a script that makes one. An address may ask for a shorter tag. */
export function accountTag(id: AccountRef): number {
  return tagOf(parseAccountId(id, "id"), id);
}

export function isPrivateId(id: HexId): boolean {
  return !!protocol.describeId(id)?.isPrivate;
}

/**
 * An account's address. `network` defaults to that of the provider mounted last, else testnet.
 * An address of another network is refused, not rewritten, unless `network` is given.
 */
export function toBech32AccountId(id: AccountRef, network?: string): string {
  if (network !== undefined) return encodeAddress(parseAccountId(id, "id"), parseNetwork(network));
  const prefix = getDefaultPrefix();
  return encodeAddress(parseAccountId(id, "id", prefix), prefix);
}

/** Compares two accounts, each given as a hex id or an address. It gives false if either is neither. */
export function accountIdsEqual(a: string, b: string): boolean {
  const id = tryAccountId(a);
  return id !== null && id === tryAccountId(b);
}

/** An account's id as the two field elements that a script sees. */
export function accountIdToFelts(id: string): [prefix: bigint, suffix: bigint] {
  return protocol.encode("declared", [parseAccountId(id, "id")]) as [bigint, bigint];
}

/** The hex id that two field elements stand for. */
export function accountIdFromFelts(prefix: bigint | number, suffix: bigint | number): string {
  const felts = [parseFelt(prefix, "prefix"), parseFelt(suffix, "suffix")];
  const [id] = decodeOrNull("declared", ["accountId"], felts) ?? [];
  if (!id) throw badId("prefix", `${prefix} and ${suffix} are not an account id's prefix and suffix.`);
  return id as string;
}

/** Null unless the elements are such values. */
export function decodeOrNull(...args: Parameters<Protocol["decode"]>): ReturnType<Protocol["decode"]> | null {
  try {
    return protocol.decode(...args);
  } catch {
    return null;
  }
}

/** Its keys are in hex, and are found by any form of an id. */
export class AccountMap<T> extends Map<string, T> {
  override get(id: string): T | undefined {
    return super.get(id) ?? super.get(tryAccountId(id) ?? id);
  }

  override has(id: string): boolean {
    return this.get(id) !== undefined;
  }
}
