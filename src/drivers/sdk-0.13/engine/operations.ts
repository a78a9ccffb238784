/**
 * Every SDK call that takes long or touches the network. In a browser these run in a worker, so arguments and
 * results are plain data. `keystore` reaches the page's signer.
 */
import type { Execution, FaucetRecipe, Keystore, WalletRecipe } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { sleep } from "../../../values/async";
import { failure } from "../../../values/errors";
import { Connection } from "../connection";
import { releaseStore } from "../internals/dexie";
import { sdk, type RawClient } from "../load";
import { bytesOf, hexOf, holding, toAccountId } from "../objects";
import { restorePeaks } from "../tables/peaks";
import { readAccountRow } from "../tables/rows";
import { despiteTwinMaps } from "../twin-maps";
import { accountFileOf, addWithKeys, draft, keysOf } from "./accounts";
import { execute, simulate } from "./execution";
import {
  findExpectedNote,
  importLocated,
  importNote,
  type ImportRequest,
  type LocatedNote,
} from "./import-notes";
import { inspect } from "./inspect";
import { createQueries } from "./node-queries";
import { sync } from "./sync";

/** `storeName` is an empty store to make it in. */
type Draft = (WalletRecipe | FaucetRecipe) & { storeName: string };

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object defines `Operations`
export function createOperations(connection: Connection) {
  const { AccountFile, ProvenTransaction, TransactionProver, TransactionResult } = sdk();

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

  /** Undoes first what an import that was cut short did to the chain's data. */
  async function repaired<T>(work: () => Promise<T>): Promise<T> {
    await restorePeaks(await connection.database());
    return work();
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

    sync: (isLarge: boolean) => repaired(() => despiteTwinMaps(connection, () => sync(connection, isLarge))),
    execute: (execution: Execution, keystore: Keystore) =>
      repaired(() => execute(connection, execution, keystore)),
    simulate: (execution: Execution) => repaired(() => simulate(connection, execution)),
    /** The same in `storeName`, a copy of one account. */
    trial: (execution: Execution & { storeName: string }) =>
      inScratch(execution.storeName, (copy) => simulate(copy, execution)),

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
            await repaired(() => despiteTwinMaps(connection, () => client.applyTransaction(parsed, height))),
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

    /** Only a faucet draws on `config.seed`. Seeded serial numbers would repeat, and a repeated note is lost. */
    async newAccount(recipe: Draft & { external: boolean }, keystore: Keystore): Promise<HexId> {
      const seed = recipe.kind === "faucet" && recipe.isSeeded ? connection.target.seed : undefined;
      const { account, keys } = await inScratch(recipe.storeName, (scratch) => draft(scratch, recipe), seed);
      const id = hexOf(account.id());
      if (await readAccountRow(await connection.database(), id))
        throw failure("ACCOUNT_EXISTS", "This store already holds the account.");
      await holding(account, () => addWithKeys(connection, account, keys, recipe.external ? keystore : null));
      return id;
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
      return holding(TransactionResult.deserialize(result), (parsed) =>
        inScratch(storeName, (scratch) =>
          scratch.withStore(async (client) => bytesOf(await client.applyTransaction(parsed, 0))),
        ),
      );
    },

    async importAccountById(id: HexId): Promise<void> {
      await connection.withChain((client) => client.importAccountById(toAccountId(id)));
    },

    /** Gives its file, and leaves the store as it is. */
    async draftWallet(recipe: Draft): Promise<Uint8Array> {
      const { account, keys } = await inScratch(recipe.storeName, (scratch) => draft(scratch, recipe));
      return accountFileOf(account, keys);
    },

    importNote: (request: ImportRequest): Promise<void> => importNote(connection, request),

    findExpectedNote: ({ id, afterBlock }: { id: string; afterBlock: number }): Promise<void> =>
      findExpectedNote(connection, id, afterBlock),

    importLocated: (note: LocatedNote): Promise<void> => importLocated(connection, note, queries.lookUpNote),
    inspect,
  };
}

export type Operations = ReturnType<typeof createOperations>;
