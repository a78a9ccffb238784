import { decodeMessage, type Message } from "../../../platform/grpc";
import { concatBytes, toHex } from "../../../values/bytes";

export function digestIn(message: Message, field: number): string {
  const digest = decodeMessage(message(field)[0]);
  return toHex(concatBytes(...[1, 2, 3, 4].map((element) => digest(element)[0] ?? new Uint8Array(8))));
}
