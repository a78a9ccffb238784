/**
 * Every SDK call that takes long or touches the network. In a browser these run in a worker, so arguments and
 * results are plain data. `keystore` reaches the page's signer.
 */
import type { FaucetRecipe, Keystore, WalletRecipe } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { sleep } from "../../../values/async";
import { failure } from "../../../values/errors";
import { Connection } from "../connection";
import { releaseStore } from "../internals/dexie";
import { line, type LocatedNote, type Program } from "../line";
import { sdk, type RawClient } from "../load";
import { bytesOf, hexOf, holding, toAccountId } from "../objects";
import { readHead } from "../tables/rows";
import { addWithKeys } from "./accounts";
import { execute, simulate, type Run } from "./execution";
import { inspect } from "./inspect";
import { createQueries } from "./node-queries";

/** `storeName` is an empty store to make it in. */
type Draft = (WalletRecipe | FaucetRecipe) & { storeName: string };

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object defines `Operations`
export function createOperations(connection: Connection) {
  const { AccountFile, ProvenTransaction, TransactionProver, TransactionResult } = sdk();
  const { accounts, clients, notes, transactions } = line();

  /** A client is never freed, so each scratch store's name keeps its own. */
  const scratches = new Map<string, Connection>();
  function inScratch<R>(
    storeName: string,
    work: (scratch: Connection) => Promise<R>,
    seed?: Uint8Array,
    rpcUrl: string | null = null,
  ): Promise<R> {
    const key = `${storeName}/${!!seed}`;
    const scratch = scratches.get(key) ?? new Connection({ rpcUrl, storeName }, seed);
    scratches.set(key, scratch);
    return work(scratch).finally(() => {
      scratch.close();
      releaseStore(storeName);
    });
  }

  async function repaired<T>(work: () => Promise<T>): Promise<T> {
    await clients.repair?.(await connection.database());
    return work();
  }

  /** For work that reads every account. */
  function onAll<T>(work: () => Promise<T>): Promise<T> {
    return repaired(() => accounts.twinMaps?.despite(connection, work) ?? work());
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

  return {
    ...createQueries(connection),

    sync: (isLarge: boolean) => onAll(() => clients.sync(connection, isLarge)),
    execute: (execution: Run, keystore: Keystore) => repaired(() => execute(connection, execution, keystore)),
    simulate: (execution: Run) => repaired(() => simulate(connection, execution)),
    /** The same in `storeName`, a copy of one account. A token's transfer policy is read from the node. */
    trial: (execution: Run & { storeName: string }) =>
      inScratch(
        execution.storeName,
        (copy) => simulate(copy, execution),
        undefined,
        connection.target.rpcUrl,
      ),

    view: (program: Program) => transactions.runProgram!(connection, program),

    openClient,

    /** Asked with no prover, the embedded chain's client gives a stand-in that only it accepts. */
    skipProof: (result: Uint8Array): Promise<Uint8Array> =>
      holding(TransactionResult.deserialize(result), async (parsed) =>
        bytesOf(await (await connection.sandbox!.any()).proveTransaction(parsed)),
      ),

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
          const update = bytesOf(await onAll(() => client.applyTransaction(parsed, height)));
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
      return connection.sandbox
        ? (connection.sandbox.mine(1, submit) as Promise<number>)
        : connection.withStore(submit);
    },

    async mine(blocks: number): Promise<void> {
      await connection.sandbox?.mine(blocks);
    },

    /** Only a faucet draws on `config.seed`. Seeded serial numbers would repeat, and a repeated note is lost. */
    async newAccount(recipe: Draft & { external: boolean }, keystore: Keystore): Promise<HexId> {
      const seed = recipe.kind === "faucet" && recipe.isSeeded ? connection.target.seed : undefined;
      const { account, keys } = await inScratch(
        recipe.storeName,
        (scratch) => accounts.draft(scratch, recipe, seed),
        seed,
      );
      const id = hexOf(account.id());
      if (await readHead(await connection.database(), id))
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
      return addWithKeys(connection, parsed.account(), accounts.keysOf(parsed), external ? keystore : null);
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

    /** These two give an account's file, and leave the store as it is. */
    draftWallet: (recipe: Draft): Promise<Uint8Array> =>
      inScratch(recipe.storeName, async (scratch) => {
        const { account, keys } = await accounts.draft(scratch, recipe);
        return accounts.fileOf(scratch, account, keys);
      }),
    fileIn: ({ storeName, account }: { storeName: string; account: Uint8Array }): Promise<Uint8Array> =>
      inScratch(storeName, (scratch) => accounts.fileOf(scratch, sdk().Account.deserialize(account), [])),

    importNote: ({ file, afterBlock }: { file: Uint8Array; afterBlock: number }): Promise<void> =>
      notes.importFile(connection, file, afterBlock),

    findExpectedNote: ({ id, afterBlock }: { id: string; afterBlock: number }): Promise<void> =>
      notes.findExpected(connection, id, afterBlock),

    importLocated: (note: LocatedNote): Promise<void> => notes.importLocated(connection, note),
    inspect,
  };
}

export type Operations = ReturnType<typeof createOperations>;
