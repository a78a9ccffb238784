import type { Database } from "../../../platform/database";
import { callGrpc, decodeMessage } from "../../../platform/grpc";
import { ignore } from "../../../values/async";
import { failure } from "../../../values/errors";
import { LINES, SDK } from "../../package";
import { line } from "../line";
import { compareMinor } from "../load";
import { readHeader } from "../tables/rows";
import { callNode } from "./node";

/** What tells one chain from another: its first block's accounts and time. This needs no SDK. It rejects for a node of another version. */
export async function nodesChain(rpcUrl: string): Promise<string> {
  const asking = callNode(rpcUrl, "GetBlockHeaderByNumber", Uint8Array.of(1 << 3, 0));
  asking.catch(ignore);
  await checkNodeVersion(rpcUrl);
  const chain = line().node.chainIn(decodeMessage((await asking)(1)[0]));
  if (!chain) throw failure("NODE_UNREACHABLE", "The server's reply is not a Miden node's. Check rpcUrl.");
  return chain;
}

/** The same for the chain that a store began on. */
export async function storesChain(db: Database): Promise<string> {
  return line().tables.chainOf((await readHeader(db, 0))?.header ?? new Uint8Array());
}

/** Empty if the node does not answer. Lines name its service differently, so each name is tried. */
async function versionOf(rpcUrl: string): Promise<string> {
  for (const service of new Set([line().node.service, ...Object.values(LINES).map((each) => each.service)])) {
    const status = await callGrpc(rpcUrl, `${service}/Status`, []).catch(ignore);
    if (status) return new TextDecoder().decode(status(1)[0]);
  }
  return "";
}

/**
 * A node refuses an SDK of another version in a way that can look like a network failure. This call names no version
 * and is always answered. A node that is down passes.
 */
export async function checkNodeVersion(rpcUrl: string): Promise<void> {
  const version = await versionOf(rpcUrl);
  if (!version || compareMinor(version) === 0) return;
  const fitting = Object.entries(LINES).find(([name]) => version.startsWith(`${name}.`))?.[1];
  const remedy = fitting
    ? `Install ${SDK}@${fitting.version}`
    : "This miden-hooks has no driver for that one. Update it";
  throw failure(
    "VERSION_MISMATCH",
    `The node runs Miden ${version}, and this app's SDK is ${line().version}. Their minor versions must match. ${remedy}, or correct rpcUrl.`,
  );
}
