import type { Database } from "./database";
import { collection, saveRecords } from "./records";
import type { Envelope, Transport } from "./transport";

export const mailbox = /* @__PURE__ */ collection<Envelope & { tag: number }>("sandbox-mail", "chain");

export const counters = /* @__PURE__ */ collection<number>("sandbox-mail-count", "chain");

/** The sandbox's transport: numbered records in its store. */
export function sandboxTransport(db: Database): Transport {
  const count = async (): Promise<number> => (await counters.get({ db }, "all")) ?? 0;
  return {
    /** Callers send one note at a time, under the delivery lock. */
    async send(envelope, tag) {
      const number = (await count()) + 1;
      await saveRecords({ db }, [
        mailbox.change(String(number), { ...envelope, tag }),
        counters.change("all", number),
      ]);
    },
    async fetch(tags, cursor) {
      const last = await count();
      const envelopes: Envelope[] = [];
      for (let number = Number(cursor) + 1; number <= last; number++) {
        const mail = await mailbox.get({ db }, String(number));
        if (mail && tags.includes(mail.tag)) envelopes.push(mail);
      }
      return { envelopes, cursor: BigInt(last) };
    },
  };
}
