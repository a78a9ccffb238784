/**
 * Every SDK call that takes long or touches the network. In a browser these run in a worker, so arguments and
 * results are plain data. `keystore` reaches the page's signer.
 */
import type { Account } from "@miden-sdk/miden-sdk";
import type { HexId } from "../../values/account-id";
import { sleep } from "../../values/async";
import type { Proposal } from "../../values/effects";
import { failure } from "../../values/errors";
import type { StorageMode } from "../../values/options";
import { Connection, type Keystore } from "../connection";
import type { Execution } from "../executed";
import { releaseStore } from "../internals/dexie";
import { sdk, type RawClient } from "../load";
import { bytesOf, hexOf, holding, toAccountId } from "../objects";
import { readAccountRow } from "../tables/rows";
import { despiteTwinMaps } from "../twin-maps";
import { accountFileOf, addWithKeys, draft, keysOf } from "./accounts";
import { execute, simulate, type Outcome } from "./execution";
import {
  findExpectedNote,
  importNote,
  importSighted,
  type ImportRequest,
  type Sighted,
} from "./import-notes";
import { inspect } from "./inspect";
import { createQueries } from "./node-queries";
import { sync, type Synced } from "./sync";

interface NewAccount {
  storageMode: StorageMode;
  authScheme: 0 | 1;
  /** Whether the new key goes to the keystore instead of the store. */
  external: boolean;
  /** An empty store to make it in. */
  storeName: string;
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object defines `Operations`
export function createOperations(connection: Connection) {
  const {
    AccountFile,
    AccountStorageMode,
    ProvenTransaction,

    TransactionProver,
    TransactionResult,
  } = sdk();

  /** A client is never freed, so each scratch store's name keeps its own. */
  const scratches = new Map<string, Connection>();
  function inScratch<R>(
    storeName: string,
    work: (scratch: Connection) => Promise<R>,
    seed?: Uint8Array,
  ): Promise<R> {
    const key = `${storeName}/${!!seed}`;
    const scratch = scratches.get(key) ?? new Connection({ rpcUrl: null, storeName }, seed);
    scratches.set(key, scratch);
    return work(scratch).finally(() => {
      scratch.close();
      releaseStore(storeName);
    });
  }

  async function create(
    { storeName, external }: NewAccount,
    keystore: Keystore,
    make: (client: RawClient) => Promise<Account>,
    seed?: Uint8Array,
  ): Promise<Uint8Array> {
    const { account, keys } = await inScratch(storeName, (scratch) => draft(scratch, make), seed);
    if (await readAccountRow(await connection.database(), hexOf(account.id()))) {
      throw failure("ACCOUNT_EXISTS", "This store already holds the account.");
    }
    await addWithKeys(connection, account, keys, external ? keystore : null);
    return bytesOf(account);
  }

  function applyTo(scratch: Connection, result: Uint8Array): Promise<Uint8Array> {
    return holding(TransactionResult.deserialize(result), (parsed) =>
      scratch.withStore(async (client) => bytesOf(await client.applyTransaction(parsed, 0))),
    );
  }

  let opening: Promise<void> | undefined;

  /** A client proves without the store, but reads it on opening. That read ends only when the thread gets a turn: a proof would keep it open, and every write waiting. */
  function openClient(): Promise<void> {
    opening ??= connection
      .withStore(() => sleep(0))
      .catch((error: unknown) => {
        opening = undefined;
        throw error;
      });
    return opening;
  }

  const queries = createQueries(connection);

  return {
    ...queries,

    sync: (isLarge: boolean): Promise<Synced> => despiteTwinMaps(connection, () => sync(connection, isLarge)),

    execute: (execution: Execution, keystore: Keystore): Promise<Outcome> =>
      execute(connection, execution, keystore),
    simulate: (execution: Execution): Promise<Proposal> => simulate(connection, execution),

    /** The same in `storeName`, a copy of one account. */
    rehearse({
      storeName,
      ...execution
    }: Omit<Execution, "external"> & { storeName: string }): Promise<Proposal> {
      return inScratch(storeName, (copy) => simulate(copy, { ...execution, external: true }));
    },

    /** Executes in such a copy with a lent key, after applying a transaction that the copy has not seen. */
    executeIn(
      {
        storeName,
        unapplied,
        ...execution
      }: Omit<Execution, "external"> & { storeName: string; unapplied: Uint8Array | null },
      keystore: Keystore,
    ): Promise<Outcome> {
      return inScratch(storeName, async (copy) => {
        if (unapplied) await applyTo(copy, unapplied);
        return execute(copy, { ...execution, external: false, isLent: true }, keystore);
      });
    },

    openClient,

    async prove({ result, prover }: { result: Uint8Array; prover: string }): Promise<Uint8Array> {
      if (typeof Worker !== "undefined") await openClient();
      return holding(TransactionResult.deserialize(result), async (parsed) =>
        bytesOf(
          await connection.withStore((client) =>
            client.proveTransaction(parsed, TransactionProver.deserialize(prover)),
          ),
        ),
      );
    },

    /** Also reads the account back, so that a state which the store cannot hold is never submitted. */
    apply({ result, accountId }: { result: Uint8Array; accountId: HexId }): Promise<Uint8Array> {
      return holding(TransactionResult.deserialize(result), (parsed) =>
        connection.withStore(async (client) => {
          const height = await client.getSyncHeight();
          const update = bytesOf(
            await despiteTwinMaps(connection, () => client.applyTransaction(parsed, height)),
          );
          (await client.getAccount(toAccountId(accountId)))?.free();
          return update;
        }),
      );
    },

    /** Returns the chain's height. The sandbox makes a block at once. */
    submit({ result, proof }: { result: Uint8Array; proof: Uint8Array }): Promise<number> {
      const submit = (client: RawClient): Promise<number> =>
        holding(TransactionResult.deserialize(result), (parsed) =>
          holding(ProvenTransaction.deserialize(proof), (proven) =>
            client.submitProvenTransaction(proven, parsed),
          ),
        );
      if (!connection.sandbox) return connection.withStore(submit);
      return connection.sandbox.change(async (client) => {
        const height = await submit(client);
        client.proveBlock();
        return height;
      });
    },

    async mine(blocks: number): Promise<void> {
      await connection.sandbox?.change((client) => {
        for (let block = 0; block < blocks; block++) client.proveBlock();
      });
    },

    newWallet(
      wallet: NewAccount & { mutable: boolean; seed?: Uint8Array },
      keystore: Keystore,
    ): Promise<Uint8Array> {
      const mode = AccountStorageMode.tryFromStr(wallet.storageMode);
      return create(wallet, keystore, (client) =>
        client.newWallet(mode, wallet.mutable, wallet.authScheme, wallet.seed),
      );
    },

    /** Only this draws on `config.seed`. Seeded serial numbers would repeat, and a repeated note is lost. */
    newFaucet(
      faucet: NewAccount & { symbol: string; decimals: number; maxSupply: bigint; isSeeded: boolean },
      keystore: Keystore,
    ): Promise<Uint8Array> {
      const { symbol, decimals, maxSupply, authScheme } = faucet;
      const mode = AccountStorageMode.tryFromStr(faucet.storageMode);
      const make = (client: RawClient): Promise<Account> =>
        client.newFaucet(mode, false, symbol, decimals, maxSupply, authScheme);
      return create(faucet, keystore, make, faucet.isSeeded ? connection.target.seed : undefined);
    },

    /** An account that the store has keeps its state, and gains the file's keys. */
    importAccountFile(
      { file, external }: { file: Uint8Array; external: boolean },
      keystore: Keystore,
    ): Promise<void> {
      const parsed = AccountFile.deserialize(file);
      return addWithKeys(connection, parsed.account(), keysOf(parsed), external ? keystore : null);
    },

    /** These three turn an account into rows, rows into an account, and a transaction into its update, in a scratch store. */
    storeAccountIn({ storeName, account }: { storeName: string; account: Uint8Array }): Promise<void> {
      return inScratch(storeName, (scratch) =>
        addWithKeys(scratch, sdk().Account.deserialize(account), [], null),
      );
    },
    readAccountIn({ storeName, id }: { storeName: string; id: HexId }): Promise<Uint8Array> {
      return inScratch(storeName, async (scratch) =>
        bytesOf((await scratch.withStore((client) => client.getAccount(toAccountId(id))))!),
      );
    },
    applyIn({ storeName, result }: { storeName: string; result: Uint8Array }): Promise<Uint8Array> {
      return inScratch(storeName, (scratch) => applyTo(scratch, result));
    },

    async importAccountById(id: HexId): Promise<void> {
      await connection.withChain((client) => client.importAccountById(toAccountId(id)));
    },

    /** The file of the public wallet that a seed gives, worked out in `storeName`, an empty store. */
    async walletFromSeed(wallet: {
      storeName: string;
      seed: Uint8Array;
      mutable: boolean;
      authScheme: 0 | 1;
    }): Promise<Uint8Array> {
      const make = (client: RawClient): Promise<Account> =>
        client.newWallet(AccountStorageMode.public(), wallet.mutable, wallet.authScheme, wallet.seed);
      const { account, keys } = await inScratch(wallet.storeName, (scratch) => draft(scratch, make));
      return accountFileOf(account, keys[0]!);
    },

    importNote: (request: ImportRequest): Promise<void> => importNote(connection, request),

    findExpectedNote: ({ id, afterBlock }: { id: string; afterBlock: number }): Promise<void> =>
      findExpectedNote(connection, id, afterBlock),

    importSighted: (sighted: Sighted): Promise<void> => importSighted(connection, sighted, queries),
    inspect,
  };
}

export type Operations = ReturnType<typeof createOperations>;
