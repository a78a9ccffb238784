/**
 * Every SDK call that takes long or touches the network. In a browser these run in a worker, so arguments and
 * results are plain data. `keystore` reaches the page's signer.
 */
import type { HexId } from "../../values/account-id";
import type { Proposal } from "../../values/effects";
import type { StorageMode } from "../../values/options";
import { Connection, type Keystore } from "../connection";
import type { Execution } from "../executed";
import { sdk, type RawClient } from "../load";
import { bytesOf, holding, toAccountId } from "../objects";
import { despiteTwinMaps } from "../twin-maps";
import { execute, simulate, type Outcome } from "./execution";
import { importAccountFile } from "./import-account";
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
  /** Whether the new key goes to the signer instead of the store. */
  external: boolean;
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

  const withKeys = <R>(
    external: boolean,
    keystore: Keystore,
    work: (client: RawClient) => Promise<R>,
  ): Promise<R> => (external ? connection.withKeystore(keystore, work) : connection.withChain(work));
  /** Only faucet creation draws on `config.seed`. Seeded serial numbers would repeat, and a repeated note is lost. */
  let seeded: RawClient | undefined;
  let trial: Connection | undefined;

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
      const copy = (trial ??= new Connection({ rpcUrl: null, storeName }));
      return simulate(copy, { ...execution, external: true }).finally(() => copy.close());
    },

    prove({ result, prover }: { result: Uint8Array; prover: string }): Promise<Uint8Array> {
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

    async newWallet(
      wallet: NewAccount & { mutable: boolean; seed?: Uint8Array },
      keystore: Keystore,
    ): Promise<Uint8Array> {
      const mode = AccountStorageMode.tryFromStr(wallet.storageMode);
      return bytesOf(
        await withKeys(wallet.external, keystore, (client) =>
          client.newWallet(mode, wallet.mutable, wallet.authScheme, wallet.seed),
        ),
      );
    },

    async newFaucet(
      faucet: NewAccount & { symbol: string; decimals: number; maxSupply: bigint },
      keystore: Keystore,
    ): Promise<Uint8Array> {
      const mode = AccountStorageMode.tryFromStr(faucet.storageMode);
      const create = async (client: RawClient): Promise<Uint8Array> =>
        bytesOf(
          await client.newFaucet(
            mode,
            false,
            faucet.symbol,
            faucet.decimals,
            faucet.maxSupply,
            faucet.authScheme,
          ),
        );
      if (faucet.external || !connection.target.seed) return withKeys(faucet.external, keystore, create);
      return create((seeded ??= await connection.open(connection.target.seed)));
    },

    async importAccountFile(
      { file, external }: { file: Uint8Array; external: boolean },
      keystore: Keystore,
    ): Promise<void> {
      const db = await connection.database();
      await withKeys(external, keystore, (client) =>
        importAccountFile(db, client, AccountFile.deserialize(file)),
      );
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
      const client = await new Connection({ rpcUrl: null, storeName: wallet.storeName }).open();
      const account = await client.newWallet(
        AccountStorageMode.public(),
        wallet.mutable,
        wallet.authScheme,
        wallet.seed,
      );
      return bytesOf(await client.exportAccountFile(account.id()));
    },

    importNote: (request: ImportRequest): Promise<void> => importNote(connection, request),

    findExpectedNote: ({ id, afterBlock }: { id: string; afterBlock: number }): Promise<void> =>
      findExpectedNote(connection, id, afterBlock),

    importSighted: (sighted: Sighted): Promise<void> => importSighted(connection, sighted, queries),
    inspect,
  };
}

export type Operations = ReturnType<typeof createOperations>;
