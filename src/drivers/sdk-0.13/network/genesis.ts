import type { Database } from "../../../platform/database";
import { decodeMessage, numberIn } from "../../../platform/grpc";
import { ignore } from "../../../values/async";
import { fromLittleEndian, toHex } from "../../../values/bytes";
import { failure } from "../../../values/errors";
import { compareMinor, SDK_VERSION } from "../load";
import { readHeader } from "../tables/rows";
import { callNode, digestIn } from "./node";

/** A serialized header holds the account root at this offset, and ends with its timestamp. */
const ACCOUNT_ROOT_OFFSET = 72;
/** The fields of `BlockHeader`. */
const [ACCOUNT_ROOT, TIMESTAMP] = [5, 12];

/** What tells one chain from another: its first block's accounts and time. This needs no SDK. It rejects for a node of another version. */
export async function nodesChain(rpcUrl: string): Promise<string> {
  const asking = callNode(rpcUrl, "GetBlockHeaderByNumber", Uint8Array.of(1 << 3, 0));
  asking.catch(ignore);
  await checkNodeVersion(rpcUrl);
  const header = decodeMessage((await asking)(1)[0]);
  if (header(ACCOUNT_ROOT).length === 0)
    throw failure("NODE_UNREACHABLE", "The server's reply is not a Miden node's. Check rpcUrl.");
  return `${digestIn(header, ACCOUNT_ROOT)}/${numberIn(header, TIMESTAMP)}`;
}

/** The same for the chain that a store began on. */
export async function storesChain(db: Database): Promise<string> {
  const header = (await readHeader(db, 0))?.header ?? new Uint8Array();
  return `${toHex(header.subarray(ACCOUNT_ROOT_OFFSET, ACCOUNT_ROOT_OFFSET + 32))}/${fromLittleEndian(header.subarray(-4))}`;
}

/**
 * A node refuses an SDK of another version without CORS headers, so in a browser the refusal looks like a network
 * failure. This call names no version and is always answered. A node that is down passes.
 */
export async function checkNodeVersion(rpcUrl: string): Promise<void> {
  const status = await callNode(rpcUrl, "Status").catch(() => null);
  const version = new TextDecoder().decode(status?.(1)[0]);
  if (!version || compareMinor(version) === 0) return;
  throw failure(
    "VERSION_MISMATCH",
    `The node runs Miden ${version}, and this app's SDK is ${SDK_VERSION}. Their minor versions must match.`,
  );
}
