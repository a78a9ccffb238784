/**
 * The note transport, spoken directly. The SDK fetches from it inside every sync and fails that sync when the
 * transport is down, when a note comes again while it is being consumed, or when anyone has posted garbage under
 * one of the store's tags. Here each of those costs one note or one round at most.
 */
import { ignore } from "../../values/async";
import { equalBytes, toLittleEndian } from "../../values/bytes";
import type { Envelope } from "../envelopes";
import { pagesOf, type Transport } from "../mail-pages";
import { collection, saveRecords } from "../records";
import type { Database } from "../tables/open";
import { bytesField, callGrpc, callGrpcUpTo, decodeMessage, fixedField, fixedIn } from "./grpc";

const SERVICE = "miden_note_transport.MidenNoteTransport";

export function remoteTransport(url: string): Transport {
  const empty = new Uint8Array();
  async function holds({ header, details }: Envelope, tag: number): Promise<boolean> {
    for await (const { envelopes } of pagesOf(transport, [tag], 0n))
      if (envelopes.some((other) => equalBytes(other.header, header) && equalBytes(other.details, details)))
        return true;
    return false;
  }
  const transport: Transport = {
    async send(envelope, tag) {
      try {
        const note = bytesField(1, bytesField(1, envelope.header), bytesField(2, envelope.details));
        await callGrpc(url, `${SERVICE}/SendNote`, note);
      } catch (error) {
        // The transport refuses a note that it has already, as it does after a lost reply.
        if (!(await holds(envelope, tag).catch(ignore))) throw error;
      }
    },
    async fetch(tags, cursor, maxBytes) {
      const fields = [
        bytesField(1, ...tags.map((tag) => toLittleEndian(tag, 4))),
        fixedField(2, toLittleEndian(cursor, 8)),
      ];
      const reply = await callGrpcUpTo(maxBytes, url, `${SERVICE}/FetchNotes`, fields);
      const notes = reply(1).map((note) => decodeMessage(note));
      return {
        envelopes: notes.map((note) => ({ header: note(1)[0] ?? empty, details: note(2)[0] ?? empty })),
        cursor: fixedIn(reply, 2),
      };
    },
  };
  return transport;
}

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
