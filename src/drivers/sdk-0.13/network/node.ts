import { callGrpc, decodeMessage, type Message } from "../../../platform/grpc";
import { concatBytes, toHex } from "../../../values/bytes";
import { failure, messageOf } from "../../../values/errors";

export function callNode(rpcUrl: string, method: string, ...fields: Uint8Array[]): Promise<Message> {
  return callGrpc(rpcUrl, `rpc.Api/${method}`, fields).catch((cause: unknown) => {
    const message = `The node did not answer. Check the connection and rpcUrl. (${messageOf(cause)})`;
    throw failure("NODE_UNREACHABLE", message, cause);
  });
}

export function digestIn(message: Message, field: number): string {
  const digest = decodeMessage(message(field)[0]);
  return toHex(concatBytes(...[1, 2, 3, 4].map((element) => digest(element)[0] ?? new Uint8Array(8))));
}
