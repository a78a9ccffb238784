import type { Keystore, Target } from "../../driver";
import { openDatabase, type Database } from "../../platform/database";
import { abortOnLeaving } from "../../platform/open-transactions";
import { currentVisit, type Visit } from "../../platform/visit";
import { throwIfAborted } from "../../values/async";
import { failure } from "../../values/errors";
import { line } from "./line";
import type { RawClient } from "./load";
import { SandboxChain } from "./sandbox-chain";

/** A client on an existing store dials nothing until asked to. `fetch` refuses this port without connecting. */
const NO_NODE = "http://127.0.0.1:1";

interface KeystoreClient {
  client: RawClient;
  keystore: Keystore;
}

/**
 * One thread's clients for one store. A raw client runs one call at a time and throws "recursive use" on a second,
 * but keeps all its state in IndexedDB. So each call borrows a client of its own, and no call waits for another.
 */
export class Connection {
  readonly sandbox: SandboxChain | null;
  /** It cannot be used after that. */
  readonly visit: Visit = currentVisit();
  private readonly idle: RawClient[] = [];
  private readonly idleWithKeystore: KeystoreClient[] = [];
  private db: Database | null = null;

  /** `keystoreSeed` seeds what the clients with a keystore draw. */
  constructor(
    readonly target: Target,
    private readonly keystoreSeed?: Uint8Array,
  ) {
    abortOnLeaving(target.storeName);
    this.sandbox = target.rpcUrl === null ? new SandboxChain(() => this.database()) : null;
  }

  async database(): Promise<Database> {
    throwIfAborted(this.visit.signal);
    this.db ??= await openDatabase(this.target.storeName);
    if (!this.db) throw failure("STORAGE_FAILED", `The store "${this.target.storeName}" does not exist.`);
    // The SDK's own connection makes a deleted store again, with nothing in it.
    this.db.isIntact = async (open) =>
      open.objectStoreNames.contains("blockHeaders") && (await open.count("blockHeaders", 0)) > 0;
    return this.db;
  }

  /** A client outside the pool. The note transport is left out, since the driver speaks to it directly. */
  async open(): Promise<RawClient> {
    const client = await line().clients.create();
    await client.createClient(this.target.rpcUrl ?? NO_NODE, undefined, undefined, this.target.storeName);
    return client;
  }

  /** For calls that need only the store. */
  async withStore<T>(work: (client: RawClient) => Promise<T>): Promise<T> {
    const client = this.idle.pop() ?? (await this.open());
    try {
      return await this.visit.during(() => work(client));
    } finally {
      this.idle.push(client);
    }
  }

  /** For calls that may ask the chain. On the sandbox, the caller holds the store lock. */
  async withChain<T>(work: (client: RawClient) => Promise<T>): Promise<T> {
    return this.sandbox ? work(await this.sandbox.current()) : this.withStore(work);
  }

  /** Only these clients can reach a signer, so that syncs and the SDK's trial runs never cause a prompt. */
  async withKeystore<T>(keystore: Keystore, work: (client: RawClient) => Promise<T>): Promise<T> {
    const held = this.idleWithKeystore.pop() ?? (await this.openWithKeystore(keystore));
    held.keystore = keystore;
    try {
      return await this.visit.during(() => work(held.client));
    } finally {
      this.idleWithKeystore.push(held);
    }
  }

  close(): void {
    this.db?.close();
    this.db = null;
  }

  private async openWithKeystore(keystore: Keystore): Promise<KeystoreClient> {
    const held = { client: await line().clients.create(), keystore };
    await line().clients.openWithKeystore(
      held.client,
      [this.target.rpcUrl ?? NO_NODE, undefined, this.keystoreSeed, this.target.storeName],
      [
        (publicKey) => held.keystore("getKey", publicKey),
        (publicKey, secretKey) => held.keystore("insertKey", publicKey, secretKey),
        (publicKey, inputs) => held.keystore("sign", publicKey, inputs),
      ],
    );
    return held;
  }
}
