import { fromLittleEndian } from "../../values/bytes";
import { changesRange, readCount } from "../common/engine/effects";
import type { TransactionForms } from "../common/line";
import { sdk } from "../common/load";
import { bytesOf, hexOf, take, toAccountId } from "../common/objects";
import { expiryCode } from "../common/requests";
import { inspectFilter, transactionIdOf } from "./internals/memory";
import { publicPaybackOf, swapRequest } from "./swaps";

const NON_FUNGIBLE_LENGTH = 32;

export const transactions: TransactionForms = {
  withOutputs(builder, notes) {
    const { AdviceMap, OutputNote, OutputNoteArray, Rpo256 } = sdk();
    // The SDK's send script names an array attachment by its hash, but does not supply the array.
    const advice = new AdviceMap();
    for (const note of notes) {
      const values = note.metadata().attachment().asArray();
      if (values) advice.insert(Rpo256.hashElements(values), values);
    }
    const outputs = new OutputNoteArray(notes.map((note) => OutputNote.full(note)));
    return builder.withOwnOutputNotes(outputs).extendAdviceMap(advice);
  },
  withExpiry: (store, builder, blocks) =>
    builder.withCustomScript(
      take(store.builder.createCodeBuilder(), (assembler) =>
        assembler.compileTxScript(`begin ${expiryCode(blocks)} end`),
      ),
    ),
  // The expiry is followed by a flag and two optional words.
  plainEnd: [1, 0, 0, 0, 0],
  offer: swapRequest,
  expectedBy: publicPaybackOf,
  foreignParts: (account) => [hexOf(account.account_id()), account.storage_slot_requirements()],

  runToEnd: (client, id, request) => client.executeForSummary(toAccountId(id), request),
  storageChange: (ending) => take(ending.accountDelta(), (delta) => delta.storage()),
  assetChanges: async (_connection, ending) =>
    take(ending.accountDelta(), (delta) =>
      delta
        .vault()
        .fungible()
        .assets()
        .map(({ faucetId, amount }) => ({ assetId: hexOf(faucetId), amount })),
    ),
  /** These have no accessor. They follow the fungible assets as two counted lists: added, then removed. */
  nonFungiblesOut: (ending) =>
    take(
      take(ending.accountDelta(), (delta) => delta.vault()),
      (vault) => {
        const bytes = vault.serialize();
        const [added, next] = readCount(bytes, bytesOf(vault.fungible()).length);
        return readCount(bytes, next + added * NON_FUNGIBLE_LENGTH)[0];
      },
    ),
  changesOf: (executed) => executed.accountDelta(),
  feeAmong: () => null,
  /** The changes come after the fee's amount and the four bytes of the expiry. */
  feeIn(result, executed) {
    const [at] = changesRange(result, executed);
    return fromLittleEndian(result.subarray(at - 12, at - 4));
  },

  idOf: transactionIdOf,
  describeFilter: inspectFilter,
};
