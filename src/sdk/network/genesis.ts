import { ignore } from "../../values/async";
import { fromLittleEndian, toHex } from "../../values/bytes";
import { failure } from "../../values/errors";
import type { Database } from "../tables/open";
import { readHeader } from "../tables/rows";
import { callGrpc, decodeMessage, digestIn, numberIn } from "./grpc";
import { checkNodeVersion } from "./node-version";

/** A serialized header holds the account root at this offset, and ends with its timestamp. */
const ACCOUNT_ROOT_OFFSET = 72;
/** The fields of `BlockHeader`. */
const [ACCOUNT_ROOT, TIMESTAMP] = [5, 12];

/** What tells one chain from another: its first block's accounts and time. This needs no SDK. It rejects for a node of another version. */
export async function nodesChain(rpcUrl: string): Promise<string> {
  const asking = callGrpc(rpcUrl, "rpc.Api/GetBlockHeaderByNumber", Uint8Array.of(1 << 3, 0));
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
