/** Unary gRPC-web, with as much protobuf as this library's few calls need. */
import {
  bigIntToBytes,
  bytesToBigInt,
  concatBytes,
  fromLittleEndian,
  toLittleEndian,
  type Bytes,
} from "../values/bytes";
import { fetchPatiently } from "./patient-fetch";

const SILENCE_MS = 15_000;
/** A byte that is 0 for a message, and four of length. */
const FRAME_HEADER_LENGTH = 5;

/** A decoded message: each field's values by field number. A varint is given as a `fixed64`. */
export type Message = (field: number) => Uint8Array[];

export function varint(value: number): Uint8Array {
  return value < 0x80 ? Uint8Array.of(value) : Uint8Array.of((value & 0x7f) | 0x80, ...varint(value >>> 7));
}

export function bytesField(field: number, ...parts: Uint8Array[]): Bytes {
  const value = concatBytes(...parts);
  return concatBytes(varint((field << 3) | 2), varint(value.length), value);
}

export function varintField(field: number, value: number): Bytes {
  return concatBytes(varint(field << 3), varint(value));
}

/** A `fixed32` or `fixed64`, by the length of its little-endian bytes. */
export function fixedField(field: number, value: Uint8Array): Bytes {
  return concatBytes(varint((field << 3) | (value.length === 8 ? 1 : 5)), value);
}

export function u32Field(field: number, value: number): Bytes {
  return fixedField(field, toLittleEndian(value, 4));
}

/** A `fixed32`. Protobuf leaves out a zero. */
export function numberIn(message: Message, field: number): number {
  return Number(fixedIn(message, field));
}

/** A `fixed32` or `fixed64`. */
export function fixedIn(message: Message, field: number): bigint {
  return fromLittleEndian(message(field)[0]?.subarray(0, 8) ?? new Uint8Array());
}

export function decodeMessage(bytes: Uint8Array = new Uint8Array()): Message {
  const fields: [number, Uint8Array][] = [];
  let at = 0;
  const readVarint = (): number => {
    for (let value = 0, scale = 1; ; scale *= 0x80) {
      const byte = bytes[at++] ?? 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  };
  while (at < bytes.length) {
    const key = readVarint();
    const wireType = key & 7;
    const length = wireType === 1 ? 8 : wireType === 5 ? 4 : readVarint();
    if (wireType !== 0) fields.push([key >>> 3, bytes.subarray(at, (at += length))]);
    else if (Number.isSafeInteger(length)) fields.push([key >>> 3, toLittleEndian(length, 8)]);
  }
  return (wanted) => fields.flatMap(([field, value]) => (field === wanted ? [value] : []));
}

/** It rejects with a plain error, which the caller names. It gives up on a reply of more than `maxBytes`. */
export async function callGrpc(
  url: string,
  method: string,
  fields: Uint8Array[],
  maxBytes?: number,
): Promise<Message> {
  const body = frame(concatBytes(...fields));
  const headers = { "content-type": "application/grpc-web+proto", "x-grpc-web": "1" };
  const response = await fetchPatiently(
    (signal) => fetch(`${url}/${method}`, { method: "POST", headers, body, signal }),
    { silenceMs: SILENCE_MS, uploadBytes: body.length, maxBytes },
  );
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  const { message, rest } = await unframe(response);
  const trailers = rest[0] === 0x80 ? new TextDecoder().decode(rest.subarray(FRAME_HEADER_LENGTH)) : "";
  const header = (name: string): string | undefined =>
    response.headers.get(name) ?? new RegExp(`${name}: ?(.*)`, "i").exec(trailers)?.[1];
  const status = header("grpc-status");
  if (status === undefined) throw new Error("The server refused the call, or its reply was cut short.");
  if (Number(status) !== 0)
    throw new Error(`gRPC status ${status}: ${header("grpc-message")?.replaceAll("%20", " ")}`);
  return decodeMessage(message);
}

/** A message as it goes over the wire. */
export function frame(message: Uint8Array): Bytes {
  return concatBytes(Uint8Array.of(0), bigIntToBytes(BigInt(message.length), 4), message);
}

/** The message that a body starts with, if it is whole, and what follows: a reply's trailers. */
export async function unframe(
  carrier: Request | Response,
): Promise<{ message?: Uint8Array; rest: Uint8Array }> {
  const body = new Uint8Array(await carrier.arrayBuffer());
  const end = FRAME_HEADER_LENGTH + Number(bytesToBigInt(body.subarray(1, FRAME_HEADER_LENGTH)));
  if (body[0] !== 0 || end > body.length) return { rest: body };
  return { message: body.subarray(FRAME_HEADER_LENGTH, end), rest: body.subarray(end) };
}
