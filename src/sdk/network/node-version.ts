import { failure } from "../../values/errors";
import { compareMinor, SDK_VERSION } from "../load";
import { callGrpc } from "./grpc";

/**
 * A node refuses an SDK of another version without CORS headers, so in a browser the refusal looks like a network
 * failure. This call names no version and is always answered. A node that is down passes.
 */
export async function checkNodeVersion(rpcUrl: string): Promise<void> {
  const status = await callGrpc(rpcUrl, "rpc.Api/Status").catch(() => null);
  const version = new TextDecoder().decode(status?.(1)[0]);
  if (!version || compareMinor(version) === 0) return;
  throw failure(
    "VERSION_MISMATCH",
    `The node runs Miden ${version}, and this app's SDK is ${SDK_VERSION}. Their minor versions must match.`,
  );
}
