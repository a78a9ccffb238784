/** What the `WebClient` look-alike needs in order to take and give the SDK's objects. */
import type * as Module from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import type { Keystore } from "./connection";
import { seal, type Envelope } from "./envelopes";
import { assume } from "./internals/assume";
import { transactionIdOf } from "./internals/ownership";
import { sdk, type RawClient } from "./load";
import { hexOf, toFelts } from "./objects";
import type { Store } from "./store";

/** The name of any method of the SDK's raw client. */
export type RawMethod = Exclude<keyof RawClient, symbol>;

function invoke(client: RawClient, method: RawMethod, args: unknown[]): Promise<unknown> {
  return Reflect.apply(client[method], client, args) as Promise<unknown>;
}

/** For a method that returns at once. */
export function callAtOnce({ builder }: Store, method: RawMethod, args: unknown[]): unknown {
  return invoke(builder, method, args);
}

/** For a method that needs only the store. */
export function callOnStore({ connection }: Store, method: RawMethod, args: unknown[]): Promise<unknown> {
  return connection.withStore((client) => invoke(client, method, args));
}

/** For a method that may ask the chain. The caller holds the store lock. */
export function callOnChain({ connection }: Store, method: RawMethod, args: unknown[]): Promise<unknown> {
  return connection.withChain((client) => invoke(client, method, args));
}

/** For a method that makes or uses keys which the store does not hold. */
export function callWithKeystore(
  { connection }: Store,
  keystore: Keystore,
  method: RawMethod,
  args: unknown[],
): Promise<unknown> {
  return connection.withKeystore(keystore, (client) => invoke(client, method, args));
}

/** Leaves the object usable. */
export function serialized<T>(object: { serialize(): T }): T {
  return object.serialize();
}

/** SDK objects from the plain data that core deals in. */
export const revive = {
  syncSummary: (bytes: Uint8Array): Module.SyncSummary => sdk().SyncSummary.deserialize(bytes),
  result: (bytes: Uint8Array): Module.TransactionResult => sdk().TransactionResult.deserialize(bytes),
  proof: (bytes: Uint8Array): Module.ProvenTransaction => sdk().ProvenTransaction.deserialize(bytes),
  update: (bytes: Uint8Array): Module.TransactionStoreUpdate =>
    sdk().TransactionStoreUpdate.deserialize(bytes),
  prover: (text: string): Module.TransactionProver => sdk().TransactionProver.deserialize(text),
  noteId: (id: string): Module.NoteId => sdk().NoteId.fromHex(id),
  transactionId(id: string): Module.TransactionId {
    const made = transactionIdOf(id);
    assume(made, "a TransactionId is a word in memory");
    return made;
  },
  felts: toFelts,
};

export function sealWithTag(note: Module.Note): [Envelope, tag: number] {
  return [seal(note), note.metadata().tag().asU32()];
}

export interface ForeignAccountList {
  length(): number;
  get(index: number): Module.ForeignAccount;
}

export function listForeignAccounts(
  list: ForeignAccountList,
): { id: HexId; storage: Module.AccountStorageRequirements }[] {
  return Array.from({ length: list.length() }, (_, index) => list.get(index)).map((account) => ({
    id: hexOf(account.account_id()),
    storage: account.storage_slot_requirements(),
  }));
}

export function isPrivateNote(note: Module.Note): boolean {
  return note.metadata().noteType() !== sdk().NoteType.Public;
}

/** What a wallet tells a dapp of a record, in the SDK's own numbers. */
export function wireFacts(record: Module.InputNoteRecord): {
  noteType: number | undefined;
  nullifier: string;
  state: number;
} {
  return { noteType: record.metadata()?.noteType(), nullifier: record.nullifier(), state: record.state() };
}
