/** The note transport, spoken directly, so that an outage or a flood under one tag holds up neither a sync nor other mail. */
import type { Database } from "../../../platform/database";
import { bytesField, fixedField, fixedIn, numberIn, varintField, type Message } from "../../../platform/grpc";
import { confirming, type Transport } from "../../../platform/transport";
import { toLittleEndian, type Bytes } from "../../../values/bytes";
import { failure, messageOf } from "../../../values/errors";
import { callNode, callTransport } from "../../common/network/node";
import { readNoteRow } from "../../common/tables/rows";
import { idOf } from "../envelopes";
import { listIn, within, wordField } from "../messages";

const SERVICE = "miden.note_transport.v1.NoteTransportService";
/** The states of a sent and of a received note that have its proof, in their second field. */
const PROVEN = { sent: [4], received: [2, 3, 5, 7] };
const STALE_CURSOR = /gRPC status 9\b/;

/** For a note whose block the store had passed before it knew of the note, as after a restore or a lost device. */
async function askForProof(rpcUrl: string, id: string): Promise<Bytes> {
  const [proof] = within(await callNode(rpcUrl, "GetNotesById", bytesField(1, wordField(1, id))), 1)(2);
  if (proof) return bytesField(2, proof);
  throw failure("TRANSPORT_FAILED", "The note transport takes a note only once it is in a block.");
}

/** A `NoteInclusionProof`, from what the store has of the note, or else from the node. */
async function proofField(db: Database, rpcUrl: string, id: string): Promise<Bytes> {
  const rows = { sent: await readNoteRow(db, id, "sent"), received: await readNoteRow(db, id) };
  const proof = (["sent", "received"] as const)
    .flatMap((side) => PROVEN[side].map((state) => within(rows[side]?.state ?? new Uint8Array(), state, 2)))
    .find((each) => each(1).length > 0);
  if (!proof) return askForProof(rpcUrl, id);
  return bytesField(
    2,
    bytesField(1, wordField(1, id)),
    bytesField(2, ...proof(1)),
    varintField(3, numberIn(proof, 2)),
    bytesField(4, ...proof(3)),
  );
}

/**
 * The server's cursor is a number for its database and a place in that. Ours has above those the count of databases
 * that it has outlived, so that it only ever rises.
 */
function cursorOf(age: bigint, reply: Message): bigint {
  const cursor = within(reply, 2);
  return (age << 128n) | (fixedIn(cursor, 1) << 64n) | fixedIn(cursor, 2);
}

export function remoteTransport(url: string, db: Database, rpcUrl: string): Transport {
  const empty = new Uint8Array();
  return confirming({
    async send(envelope) {
      const note = bytesField(1, bytesField(1, envelope.header), bytesField(2, envelope.details));
      const proof = await proofField(db, rpcUrl, idOf(envelope));
      await callTransport(url, `${SERVICE}/SendNoteWithProof`, [note, proof]);
    },
    async fetch(tags, cursor, maxBytes) {
      const wanted = bytesField(1, ...tags.map((tag) => toLittleEndian(tag, 4)));
      const ask = (...from: Uint8Array[]): Promise<Message> =>
        callTransport(url, `${SERVICE}/FetchNotes`, [wanted, ...from], maxBytes);
      const parts = [cursor >> 64n, cursor].map((part, at) =>
        fixedField(at + 1, toLittleEndian(BigInt.asUintN(64, part), 8)),
      );
      let age = cursor >> 128n;
      const reply = await (cursor === 0n ? ask() : ask(bytesField(2, ...parts))).catch((error: unknown) => {
        if (!STALE_CURSOR.test(messageOf(error))) throw error;
        age++;
        return ask();
      });
      return {
        envelopes: listIn(reply, 1).map((note) => ({
          header: note(1)[0] ?? empty,
          details: note(2)[0] ?? empty,
        })),
        cursor: cursorOf(age, reply),
      };
    },
  });
}
