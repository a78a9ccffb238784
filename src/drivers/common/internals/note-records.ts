import type { ConsumableNoteRecord, InputNoteRecord, NoteConsumability } from "@miden-sdk/miden-sdk";
import type { HexId } from "../../../values/account-id";
import { ignore } from "../../../values/async";
import { sdk } from "../load";
import { toAccountId } from "../objects";
import { assume } from "./assume";

/** `NoteConsumability` has no public constructor, so this is an instance without WASM memory behind it. */
export function consumability(id: HexId, opensAt: number = 0): NoteConsumability {
  const { prototype } = sdk().NoteConsumability;
  const status = sdk().NoteConsumptionStatus;
  assume(
    "accountId" in prototype && "consumptionStatus" in prototype,
    "NoteConsumability has its two accessors",
  );
  return Object.assign(Object.create(prototype) as NoteConsumability, {
    accountId: () => toAccountId(id),
    consumptionStatus: () =>
      opensAt ? status.consumableAfter(opensAt) : status.consumableWithAuthorization(),
    free: ignore,
  });
}

/** Makes copies of a note's record. A record cannot copy itself, but a `ConsumableNoteRecord` copies the one it holds. */
export class RecordCopies {
  private readonly holder: ConsumableNoteRecord;
  private readonly consumables = new Map<string, ConsumableNoteRecord>();

  /** Consumes `record`. */
  constructor(record: InputNoteRecord) {
    this.holder = new (sdk().ConsumableNoteRecord)(record, []);
  }

  record(): InputNoteRecord {
    return this.holder.inputNoteRecord();
  }

  /** The same object for the same accounts. */
  consumable(accounts: readonly HexId[]): ConsumableNoteRecord {
    let consumable = this.consumables.get(accounts.join());
    if (!consumable) {
      consumable = new (sdk().ConsumableNoteRecord)(this.record(), []);
      consumable.noteConsumability = () => accounts.map((id) => consumability(id));
      this.consumables.set(accounts.join(), consumable);
    }
    return consumable;
  }
}
