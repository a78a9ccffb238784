import type { RpcClient } from "@miden-sdk/miden-sdk";
import { callGrpc, type Message } from "../../../platform/grpc";
import { failure, messageOf } from "../../../values/errors";
import { line } from "../line";
import { sdk } from "../load";
import { take } from "../objects";

export function callNode(rpcUrl: string, method: string, ...fields: Uint8Array[]): Promise<Message> {
  return callGrpc(rpcUrl, `${line().node.service}/${method}`, fields).catch((cause: unknown) => {
    const message = `The node did not answer. Check the connection and rpcUrl. (${messageOf(cause)})`;
    throw failure("NODE_UNREACHABLE", message, cause);
  });
}

export function callTransport(...call: Parameters<typeof callGrpc>): Promise<Message> {
  return callGrpc(...call).catch((cause: unknown) => {
    const message = `The note transport did not answer. Check the connection and noteTransportUrl. (${messageOf(cause)})`;
    throw failure("TRANSPORT_FAILED", message, cause);
  });
}

const clients = new Map<string, RpcClient>();

export function rpcOf(rpcUrl: string): RpcClient {
  if (!clients.has(rpcUrl)) clients.set(rpcUrl, new (sdk().RpcClient)(new (sdk().Endpoint)(rpcUrl)));
  return clients.get(rpcUrl)!;
}

export async function chainTip(rpcUrl: string): Promise<number> {
  return take(await rpcOf(rpcUrl).getBlockHeaderByNumber(), (header) => header.blockNum());
}
