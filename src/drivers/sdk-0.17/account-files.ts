/** An `AccountFile` message holds the account and then its keys. */
import type { AccountFile, AuthSecretKey } from "@miden-sdk/miden-sdk";
import { bytesField, decodeMessage } from "../../platform/grpc";
import { concatBytes, type Bytes } from "../../values/bytes";
import { sdk } from "../common/load";
import { listIn, within } from "./messages";

/** The SDK passes over this field. */
const TAIL = 2001;
/** A key's field is the number of its scheme, with which the serialized key starts. */
const SCHEMES = [1, 2];

export function fileWith(account: Uint8Array, keys: AuthSecretKey[]): Bytes {
  const secrets = keys
    .map((key) => key.serialize())
    .map((secret) => bytesField(2, bytesField(secret[0]!, secret.subarray(1))));
  return bytesField(1, bytesField(1, account), ...secrets);
}

export function keysOf(file: AccountFile): AuthSecretKey[] {
  return listIn(within(file.serialize(), 1), 2).flatMap((key) =>
    SCHEMES.flatMap((scheme) =>
      key(scheme).map((secret) =>
        sdk().AuthSecretKey.deserialize(concatBytes(Uint8Array.of(scheme), secret)),
      ),
    ),
  );
}

export function toTail(bytes: Uint8Array): Bytes {
  return bytesField(TAIL, bytes);
}

export function fromTail(tail: Uint8Array): Uint8Array {
  return decodeMessage(tail)(TAIL)[0] ?? new Uint8Array();
}
