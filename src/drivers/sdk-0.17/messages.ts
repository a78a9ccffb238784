/** The protobuf messages that the node, the transport, the store and the files all use. */
import {
  bytesField,
  decodeMessage,
  fixedField,
  fixedIn,
  numberIn,
  u32Field,
  type Message,
} from "../../platform/grpc";
import type { HexId } from "../../values/account-id";
import { fromHex, toHex, toLittleEndian, type Bytes } from "../../values/bytes";
import { idToFelts } from "../common/codecs";

/** The message that these fields lead to. One that is missing reads as empty. */
export function within(message: Message | Uint8Array, ...fields: number[]): Message {
  const start = typeof message === "function" ? message : decodeMessage(message);
  return fields.reduce((outer, field) => decodeMessage(outer(field)[0]), start);
}

export function listIn(message: Message, field: number): Message[] {
  return message(field).map((bytes) => decodeMessage(bytes));
}

export function wordIn(message: Message, field: number): string {
  return toHex(within(message, field)(1)[0] ?? new Uint8Array(32));
}

export function wordField(field: number, word: string): Bytes {
  return bytesField(field, bytesField(1, fromHex(word)));
}

export function feltField(field: number, felt: bigint): Bytes {
  return bytesField(field, fixedField(1, toLittleEndian(felt, 8)));
}

export function blockIn(message: Message, field: number): number {
  return numberIn(within(message, field), 1);
}

export function blockField(field: number, block: number): Bytes {
  return bytesField(field, u32Field(1, block));
}

export function idFeltsIn(message: Message, field: number): [prefix: bigint, suffix: bigint] {
  const id = within(message, field, 1);
  return [fixedIn(within(id, 2), 1), fixedIn(within(id, 1), 1)];
}

export function accountIn(message: Message, field: number): HexId {
  const [prefix, suffix] = idFeltsIn(message, field);
  return `0x${((prefix << 56n) | (suffix >> 8n)).toString(16).padStart(30, "0")}`;
}

export function accountField(field: number, id: HexId): Bytes {
  const [prefix, suffix] = idToFelts(id);
  return bytesField(field, bytesField(1, feltField(1, suffix), feltField(2, prefix)));
}
