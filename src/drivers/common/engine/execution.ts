import type { TransactionSummary } from "@miden-sdk/miden-sdk";
import type { Execution, Keystore, Outcome } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { equalBytes } from "../../../values/bytes";
import type { Proposal } from "../../../values/effects";
import type { Connection } from "../connection";
import { signWith } from "../keys";
import { line, type Ending, type FeeMark } from "../line";
import { sdk, type RawClient } from "../load";
import { bytesOf, holding, take, toAccountId } from "../objects";
import { readHead } from "../tables/rows";
import { describeEffects, describeEnding, noteCyclesOf } from "./effects";

export type Run = Execution & { fee: FeeMark };

/** By account commitment, the storage delta of a transaction that does nothing. */
const idleDeltas = new Map<string | undefined, Uint8Array | null>();
const MAX_IDLE_DELTAS = 16;

function summaryIn(signingInputs: Uint8Array): TransactionSummary {
  return take(sdk().SigningInputs.deserialize(signingInputs), (inputs) => inputs.transactionSummaryPayload());
}

/** Runs `work` with a keystore that signs nothing, and gives the summary that it was asked to sign, if any. */
async function untilSigning<T>(work: (refuse: Keystore) => Promise<T>): Promise<T | TransactionSummary> {
  let asked: Uint8Array | undefined;
  try {
    return await work((_call, _publicKey, inputs) => {
      asked = inputs;
      return Promise.reject(new Error("A simulation is never signed."));
    });
  } catch (error) {
    if (!asked) throw error;
    return summaryIn(asked);
  }
}

async function idleDelta(connection: Connection, accountId: HexId): Promise<Uint8Array | null> {
  const commitment = (await readHead(await connection.database(), accountId))?.commitment;
  if (idleDeltas.size > MAX_IDLE_DELTAS) idleDeltas.clear();
  if (!idleDeltas.has(commitment)) {
    const ended = await untilSigning((refuse) =>
      connection.withKeystore(refuse, async (client) => {
        const request = new (sdk().TransactionRequestBuilder)().build();
        return take(await client.executeTransaction(toAccountId(accountId), request), (result) =>
          result.executedTransaction(),
        );
      }),
    ).catch(() => null);
    idleDeltas.set(commitment, ended && take(ended, () => bytesOf(line().transactions.storageChange(ended))));
  }
  return idleDeltas.get(commitment) ?? null;
}

/** A new account's delta lists all its storage, and some authentication writes each time. Neither is a change that a script made. */
async function changesStorage(connection: Connection, accountId: HexId, ending: Ending): Promise<boolean> {
  const { storageChange, keepsStorage } = line().transactions;
  return holding(storageChange(ending), async (storage) => {
    // Where the fee is a note, an account without funds cannot even run a transaction that does nothing.
    if (storage.isEmpty() || (await keepsStorage?.(connection, accountId, ending))) return false;
    const idle = await idleDelta(connection, accountId);
    return !idle || !equalBytes(idle, storage.serialize());
  });
}

function propose(connection: Connection, { accountId, fee }: Run, ending: Ending): Promise<Proposal> {
  return holding(ending, async () =>
    describeEnding(connection, ending, fee, await changesStorage(connection, accountId, ending)),
  );
}

/** Runs up to authentication. No signer is asked. */
export async function simulate(connection: Connection, execution: Run): Promise<Proposal> {
  const { accountId, request, external } = execution;
  // The embedded chain takes no keystore, so there a local key signs and the signature is thrown away.
  const signs = !external && !!connection.sandbox;
  const ending = await holding(sdk().TransactionRequest.deserialize(request), (parsed) =>
    untilSigning((refuse) => {
      const run = (client: RawClient): Promise<Ending> =>
        line().transactions.runToEnd(client, accountId, parsed, signs);
      return signs ? connection.withChain(run) : connection.withKeystore(refuse, run);
    }),
  );
  return propose(connection, execution, ending);
}

export interface Signed extends Pick<Outcome, "effects" | "noteCycles"> {
  /** A serialized `TransactionResult`. */
  result: Uint8Array;
}

/** Executes and signs. A keystore outside is told what it is being asked to sign. */
export async function execute(connection: Connection, execution: Run, keystore: Keystore): Promise<Signed> {
  const { accountId, request, external, isLent, fee } = execution;
  const informed: Keystore = async (call, publicKey, data) =>
    keystore(
      call,
      publicKey,
      data,
      call === "sign" ? await propose(connection, execution, summaryIn(data!)) : undefined,
    );
  const borrowing: Keystore = async (_call, publicKey, data) =>
    signWith((await keystore("getKey", publicKey)) as Uint8Array, data!);
  const executed = await holding(sdk().TransactionRequest.deserialize(request), (parsed) => {
    const run = (client: RawClient): ReturnType<RawClient["executeTransaction"]> =>
      client.executeTransaction(toAccountId(accountId), parsed);
    return external || isLent
      ? connection.withKeystore(isLent ? borrowing : informed, run)
      : connection.withChain(run);
  });
  return take(executed.executedTransaction(), (transaction) => {
    const result = bytesOf(executed);
    return {
      result,
      effects: describeEffects(transaction, fee),
      noteCycles: noteCyclesOf(result, transaction),
    };
  });
}
