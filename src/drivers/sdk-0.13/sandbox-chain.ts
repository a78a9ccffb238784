import type { Database } from "../../platform/database";
import { collection, saveRecords } from "../../platform/records";
import { replaceTables } from "../../platform/tables";
import { randomBytes, toHex } from "../../values/bytes";
import { failure } from "../../values/errors";
import { newRawClient, type RawClient } from "./load";

export const chains = /* @__PURE__ */ collection<Uint8Array>("sandbox-chain", "chain");
export const revisions = /* @__PURE__ */ collection<string>("sandbox-revision", "chain");
const ID = "current";

/** The settings keys that hold the sandbox's chain. */
export function isChainKey(key: unknown): boolean {
  return key === chains.prefix + ID || key === revisions.prefix + ID;
}

/** Leaves the store as the SDK creates it. */
export function emptyStore(db: Database): Promise<void> {
  return replaceTables(db, { stateSync: [{ id: 1, blockNum: 0 }] });
}

export async function hasSavedChain(db: Database | null): Promise<boolean> {
  return !!db && (await revisions.get({ db }, ID)) !== undefined;
}

/**
 * The embedded chain lives in one client's memory, while its store outlives the page and is shared by all tabs.
 * So the chain is saved in the store after each change, and loaded again whenever someone else has changed it.
 * Callers hold the store lock.
 */
export class SandboxChain {
  private client: RawClient | undefined;
  private revision: string | undefined;

  constructor(private readonly database: () => Promise<Database>) {}

  /** Starts a new chain. `existing` is the store, if there is one already. */
  async create(existing: Database | null): Promise<void> {
    if (existing && (await existing.count("accounts")) > 0) {
      throw failure(
        "CHAIN_MISMATCH",
        "The sandbox's store holds accounts but not the chain they were made on. Call reset() from useSandbox to start again.",
      );
    }
    if (existing) await emptyStore(existing);
    await this.save(await this.open(undefined));
  }

  async saved(): Promise<Uint8Array | undefined> {
    return chains.get({ db: await this.database() }, ID);
  }

  async current(): Promise<RawClient> {
    const db = await this.database();
    const revision = await revisions.get({ db }, ID);
    if (this.client && revision === this.revision) return this.client;
    const client = await this.open(await chains.get({ db }, ID));
    this.revision = revision;
    return client;
  }

  /** If `change` or the save fails, the chain in memory is dropped and the saved one stands. */
  async change<T>(change: (client: RawClient) => Promise<T> | T): Promise<T> {
    const client = await this.current();
    this.revision = undefined;
    const result = await change(client);
    await this.save(client);
    return result;
  }

  private async open(chain: Uint8Array | undefined): Promise<RawClient> {
    const client = await newRawClient();
    await client.createMockClient(undefined, chain);
    return (this.client = client);
  }

  private async save(client: RawClient): Promise<void> {
    const chain = client.serializeMockChain();
    const revision = toHex(randomBytes(8));
    await saveRecords({ db: await this.database() }, [
      chains.change(ID, chain),
      revisions.change(ID, revision),
    ]);
    this.revision = revision;
  }
}
