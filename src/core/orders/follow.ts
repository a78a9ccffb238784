/** Follows each open order on chain, and brings its payments into the store. A private one is in no other hands. */
import type { Block, Header, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import { MAX_AMOUNT } from "../../values/amounts";
import { coalesce, ignore } from "../../values/async";
import { stringifyJson } from "../../values/json";
import { spenderAmong } from "../../values/lists";
import { standingOf } from "../journal/standing";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { isUnfinished, orderRecords, Tips, type OrderRecord } from "./records";

function lastBlockOf({ block, fills }: OrderRecord): number {
  return fills.at(-1)?.block ?? block!;
}

export class OrderWatch {
  /** By nullifier, the first block that may yet turn out to have spent it. */
  private readonly searched = new Map<string, number>();

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => topics.has("all") && this.searched.clear());
  }

  readonly follow: () => Promise<void> = coalesce(async () => {
    const { backend, searched } = this;
    const open: { id: string; record: OrderRecord; nullifier: string }[] = [];
    for (const [id, stored] of await orderRecords.all(backend.store)) {
      const record = isUnfinished(stored) && (await this.located(id, stored));
      if (record) open.push({ id, record, nullifier: backend.part(Tips).of(record).nullifier });
    }
    if (open.length === 0) return;
    const from = Math.min(
      ...open.map(({ record, nullifier }) => searched.get(nullifier) ?? lastBlockOf(record)),
    );
    const { spent, tip } = await backend.chain.findSpent(
      open.map(({ nullifier }) => nullifier),
      from,
    );
    for (const { id, record, nullifier } of open) {
      if (spent.includes(nullifier)) await this.catchUp(id, record);
      else searched.set(nullifier, tip);
    }
  });

  /** Null unless its first note is on chain. */
  private async located(id: string, record: OrderRecord): Promise<OrderRecord | null> {
    const { backend } = this;
    if (record.block !== null) return record;
    if (record.transactionId && (await standingOf(backend, record.transactionId)) === "discarded")
      return null;
    const [block] = (await backend.chain.findNotes([backend.part(Tips).of(record)])).values();
    return block === undefined ? null : this.save(id, record, { ...record, block });
  }

  private async catchUp(id: string, start: OrderRecord): Promise<void> {
    const { chain } = this.backend;
    let [record, block] = [start, null as Block | null];
    while (isUnfinished(record)) {
      const note = this.backend.part(Tips).of(record);
      // A note that is made and spent in one block leaves no nullifier on chain.
      if (!spenderAmong(block?.transactions, note.nullifier))
        block = await chain.blockThatSpent(note.nullifier, lastBlockOf(record));
      const spender = spenderAmong(block?.transactions, note.nullifier);
      if (!spender) break;
      if (spender.accountId === record.offer.maker) record = { ...record, isCancelled: true };
      else {
        const amount = await this.collectFill(note, spender, block!.number);
        if (!amount) break;
        record = {
          ...record,
          fills: [...record.fills, { taker: spender.accountId, amount, block: block!.number }],
        };
      }
    }
    if (record !== start) await this.save(id, start, record);
  }

  /** Imports the payment, and gives its amount. An attachment only suggests that: the notes that it leads to must be the transaction's. */
  private async collectFill(
    note: WholeNote,
    { accountId, noteIds }: Header,
    block: number,
  ): Promise<bigint | undefined> {
    const { backend } = this;
    const suggested = (await backend.chain.network!.attachedTo(noteIds)).flatMap(([amount = 0n, orderId]) =>
      String(orderId) === note.order!.orderId && amount > 0n && amount <= MAX_AMOUNT ? amount : [],
    );
    let found: bigint | undefined;
    for (const amount of new Set(suggested)) {
      const { payback, remainder } = formats().orders().fill(note.bytes, accountId, amount);
      if (!noteIds.includes(payback.id)) continue;
      await backend.write(() => backend.ledger.importNote({ file: payback.file, afterBlock: block }));
      if (!remainder || noteIds.includes(remainder.id)) found ??= amount;
    }
    return found;
  }

  /** Another tab or a restore may have come between. */
  private async save(id: string, before: OrderRecord, after: OrderRecord): Promise<OrderRecord> {
    const { store, changes } = this.backend;
    await orderRecords.update(store, id, (now) =>
      stringifyJson(now) === stringifyJson(before) ? after : now,
    );
    await changes.publish("orders");
    return after;
  }
}

export const orderStep: SyncStep = {
  follow: async (backend) =>
    void (backend.chain.network && (await backend.part(OrderWatch).follow().catch(ignore))),
};
