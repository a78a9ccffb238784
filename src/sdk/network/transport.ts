/**
 * The note transport, spoken directly. The SDK fetches from it inside every sync and fails that sync when the
 * transport is down, when a note comes again while it is being consumed, or when anyone has posted garbage under
 * one of the store's tags. Here each of those costs one note or one round at most.
 */
import { equalBytes, fromLittleEndian, toLittleEndian } from "../../values/bytes";
import type { Envelope } from "../envelopes";
import { collection, saveRecords } from "../records";
import type { Database } from "../tables/open";
import { bytesField, callGrpc, decodeMessage, fixedField } from "./grpc";

export interface Transport {
  send(envelope: Envelope, tag: number): Promise<void>;
  /** The notes posted after `cursor`, and the cursor to go on from. */
  fetch(tags: number[], cursor: bigint): Promise<{ envelopes: Envelope[]; cursor: bigint }>;
}

const SERVICE = "miden_note_transport.MidenNoteTransport";

export function remoteTransport(url: string): Transport {
  const empty = new Uint8Array();
  const transport: Transport = {
    async send({ header, details }, tag) {
      try {
        await callGrpc(
          url,
          `${SERVICE}/SendNote`,
          bytesField(1, bytesField(1, header), bytesField(2, details)),
        );
      } catch (error) {
        // The transport refuses a note that it has already, as it does after a lost reply.
        const held = await transport.fetch([tag], 0n).then(
          ({ envelopes }) => envelopes,
          () => [],
        );
        if (!held.some((other) => equalBytes(other.header, header) && equalBytes(other.details, details)))
          throw error;
      }
    },
    async fetch(tags, cursor) {
      const reply = await callGrpc(
        url,
        `${SERVICE}/FetchNotes`,
        bytesField(1, ...tags.map((tag) => toLittleEndian(tag, 4))),
        fixedField(2, toLittleEndian(cursor, 8)),
      );
      const notes = reply(1).map((note) => decodeMessage(note));
      return {
        envelopes: notes.map((note) => ({ header: note(1)[0] ?? empty, details: note(2)[0] ?? empty })),
        cursor: fromLittleEndian(reply(2)[0] ?? empty),
      };
    },
  };
  return transport;
}

const mailbox = /* @__PURE__ */ collection<Envelope & { tag: number }>("sandbox-mail");
const counters = /* @__PURE__ */ collection<number>("sandbox-mail-count");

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
