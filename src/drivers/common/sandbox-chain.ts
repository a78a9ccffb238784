import type { Database } from "../../platform/database";
import { counters, mailbox } from "../../platform/mailbox";
import { collection, RECORD_PREFIX, saveRecords } from "../../platform/records";
import { replaceTables, type SettingRow } from "../../platform/tables";
import { randomBytes, toHex } from "../../values/bytes";
import { failure } from "../../values/errors";
import { line } from "./line";
import type { RawClient } from "./load";
import { bareTables } from "./tables/rows";

export const chains = /* @__PURE__ */ collection<Uint8Array>("sandbox-chain", "chain");
export const revisions = /* @__PURE__ */ collection<string>("sandbox-revision", "chain");
const ID = "current";

/** The settings keys that hold the sandbox's chain. */
export function isChainKey(key: unknown): boolean {
  return key === chains.prefix + ID || key === revisions.prefix + ID;
}

/** Leaves the store as the SDK creates it. */
export function emptyStore(db: Database): Promise<void> {
  return replaceTables(db, line().tables.empty);
}

/** Leaves the store as a new device would have it, on the same chain and with the same mail. */
export async function keepOnlyChain(db: Database): Promise<void> {
  const kept = [chains, revisions, mailbox, counters];
  const settings = ((await db.getAll("settings")) as SettingRow[]).filter(({ key }) =>
    key.startsWith(RECORD_PREFIX) ? kept.some(({ prefix }) => key.startsWith(prefix)) : !key.includes("0x"),
  );
  await replaceTables(db, { ...(await bareTables(db)), settings });
}

export async function hasSavedChain(db: Database | null): Promise<boolean> {
  return !!db && (await revisions.get({ db }, ID)) !== undefined;
}

async function openMock(chain: Uint8Array | undefined): Promise<RawClient> {
  const client = await line().clients.create();
  await client.createMockClient(undefined, chain);
  return client;
}

/**
 * The embedded chain lives in one client's memory, while its store outlives the page and is shared by all tabs.
 * So the chain is saved in the store after each change, and loaded again whenever someone else has changed it.
 * Callers hold the store lock.
 */
export class SandboxChain {
  private client: RawClient | undefined;
  private spare: RawClient | undefined;
  private revision: string | undefined;
  /** How many the client has made. */
  private blocks = 0;

  constructor(private readonly database: () => Promise<Database>) {}

  /** Starts a new chain. `existing` is the store, if there is one already. */
  async create(existing: Database | null): Promise<void> {
    if (existing && (await existing.count(line().tables.heads)) > 0) {
      throw failure(
        "CHAIN_MISMATCH",
        "The sandbox's store holds accounts but not the chain they were made on. Call reset() from useSandbox to start again.",
      );
    }
    if (existing) await emptyStore(existing);
    await this.save(await this.open(undefined));
  }

  private async saved(): Promise<Uint8Array | undefined> {
    return chains.get({ db: await this.database() }, ID);
  }

  /** Those of these digests that the chain has. It cannot be asked, but its bytes hold them all. */
  async among(digests: string[]): Promise<string[]> {
    const chain = toHex((await this.saved()) ?? new Uint8Array());
    return digests.filter((digest) => chain.includes(digest.slice(2)));
  }

  async current(): Promise<RawClient> {
    const db = await this.database();
    const revision = await revisions.get({ db }, ID);
    if (this.client && revision === this.revision) return this.client;
    const client = await this.open(await chains.get({ db }, ID));
    this.revision = revision;
    return client;
  }

  /** For a call that reads no chain, and needs no lock. */
  async any(): Promise<RawClient> {
    return this.client ?? (this.spare ??= await openMock(await this.saved()));
  }

  /** Makes blocks after `first`. If that or the save fails, the chain in memory is dropped and the saved one stands. */
  async mine<T>(blocks: number, first?: (client: RawClient) => Promise<T>): Promise<T | undefined> {
    let client = await this.current();
    if (this.blocks >= line().clients.blocksPerClient) client = await this.renew(client);
    this.revision = undefined;
    const result = await first?.(client);
    for (let block = 0; block < blocks; block++) {
      if (block > 0 && this.blocks >= line().clients.blocksPerClient) client = await this.renew(client);
      await Promise.resolve(client.proveBlock());
      this.blocks++;
    }
    await this.save(client);
    return result;
  }

  private async renew(worn: RawClient): Promise<RawClient> {
    const client = await this.open(await Promise.resolve(worn.serializeMockChain()));
    worn.free();
    return client;
  }

  private async open(chain: Uint8Array | undefined): Promise<RawClient> {
    this.blocks = 0;
    return (this.client = await openMock(chain));
  }

  private async save(client: RawClient): Promise<void> {
    const chain = await Promise.resolve(client.serializeMockChain());
    const revision = toHex(randomBytes(8));
    await saveRecords({ db: await this.database() }, [
      chains.change(ID, chain),
      revisions.change(ID, revision),
    ]);
    this.revision = revision;
  }
}
