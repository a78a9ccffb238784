/** A payment request is all in its URI. See `docs/reference/formats.md`. */
import { lineOfId } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount } from "../../values/amounts";
import { encodeText, equalBytes, fromHex, fromLittleEndian, toHex, toLittleEndian } from "../../values/bytes";
import { readCodeBytes, splitBytes, writeCode, type CodeFormat } from "../../values/codes";
import { badField, inShort, type MidenError } from "../../values/errors";
import { AssetCache, type AssetBalance } from "../accounts/assets";
import { REFERENCE_LENGTH } from "../notes/references";
import type { Backend } from "../runtime/backend";
import { chainMark } from "../runtime/chain-mark";
import { parseAccountId, parseFaucetId } from "../runtime/ids";

/** What a payment request asks for. Whoever made it chose all of this, and nothing proves who that was. */
export interface PaymentRequest {
  /** In hex, the account to pay. */
  to: HexId;
  /** The token, by its faucet's id in hex. */
  assetId: HexId;
  /** In base units. */
  amount: bigint;
  /** The same two, with what is known of the token. */
  asset: AssetBalance;
  /** What tells its payments from all others. */
  reference: string;
  /** What it is for, or null. Show it as text. */
  label: string | null;
  /** From when it is no longer paid, in milliseconds, or null. */
  expiresAt: number | null;
  /** Whether that time has come, by this device's clock. */
  isExpired: boolean;
}

export interface RequestTerms extends Omit<PaymentRequest, "asset" | "isExpired"> {
  /** The tag that the payee's address asks for. */
  tag: number;
}

export const MAX_LABEL_BYTES = 64;
export const MAX_TIME = 2 ** 48 - 1;
/** The chain, the payee, its tag, the token, the amount, the reference and the expiry. The label follows. */
const LENGTHS = [4, 15, 4, 15, 8, REFERENCE_LENGTH, 6];
/** A label is padded with zeros to a multiple of this, which leaves few lengths to try. */
const LABEL_STEP = 8;
/** They could hide text, or turn the text beside a label around. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu;

function badUri(reason: string): MidenError {
  return inShort("This payment request is damaged or cut short.", badField("uri", reason, "INVALID_REQUEST"));
}

const FORMAT: CodeFormat = {
  name: "a payment request",
  prefix: "mpay",
  version: 1,
  lengths: [129, 121, 113, 105, 97, 89, 81, 73, 65],
  refuse: badUri,
};

export async function writeUri(backend: Backend, terms: RequestTerms): Promise<string> {
  const label = encodeText(terms.label ?? "");
  const code = writeCode(
    FORMAT,
    await chainMark(backend),
    fromHex(terms.to),
    toLittleEndian(terms.tag, 4),
    fromHex(terms.assetId),
    toLittleEndian(terms.amount, 8),
    fromHex(terms.reference),
    toLittleEndian(terms.expiresAt ?? 0, 6),
    label,
    new Uint8Array(-label.length & (LABEL_STEP - 1)),
  );
  return `miden:${code}`;
}

/** Finds the request in whatever was pasted. Its ids are checked once its chain is known to be this one. */
export function splitUri(uri: unknown): Uint8Array[] {
  const bytes = readCodeBytes(FORMAT, uri);
  const parts = splitBytes(bytes, LENGTHS);
  if (!FORMAT.lengths.includes(bytes.length + 1) || !lineOfId(toHex(parts[1]!) as HexId))
    throw badUri("it does not describe a payment.");
  return parts;
}

/** Refuses a request of another chain. */
export async function readUri(backend: Backend, uri: unknown): Promise<RequestTerms> {
  const [chain, to, tag, asset, amount, reference, expiry, label] = splitUri(uri);
  if (!equalBytes(chain!, await chainMark(backend)))
    throw inShort(
      "This payment request is for another network.",
      badField("uri", "it is for another chain than this app's.", "WRONG_NETWORK"),
    );
  try {
    return {
      to: parseAccountId(toHex(to!), "uri"),
      tag: Number(fromLittleEndian(tag!)),
      assetId: parseFaucetId(toHex(asset!), "uri"),
      amount: parseAmount(fromLittleEndian(amount!), "uri"),
      reference: toHex(reference!),
      expiresAt: Number(fromLittleEndian(expiry!)) || null,
      label: new TextDecoder().decode(label).replace(UNPRINTABLE, "") || null,
    };
  } catch {
    throw badUri("it does not describe a payment.");
  }
}

export function hasExpired({ expiresAt }: Pick<RequestTerms, "expiresAt">): boolean {
  return expiresAt !== null && Date.now() >= expiresAt;
}

export function expired(): MidenError {
  return inShort(
    "This payment request has expired.",
    badField("uri", "the request has expired. Ask for a new one.", "REQUEST_EXPIRED"),
  );
}

/** It waits for the token's decimals, since nobody should agree to an amount in base units. */
export async function describeRequest(backend: Backend, terms: RequestTerms): Promise<PaymentRequest> {
  const { to, assetId, amount, reference, label, expiresAt } = terms;
  const known = (await backend.part(AssetCache).complete([assetId])).get(assetId);
  const asset = { ...known, assetId, amount };
  return { to, assetId, amount, asset, reference, label, expiresAt, isExpired: hasExpired(terms) };
}
