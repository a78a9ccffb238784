/**
 * The note transport, spoken directly. The SDK fetches from it inside every sync and fails that sync when the
 * transport is down, when a note comes again while it is being consumed, or when anyone has posted garbage under
 * one of the store's tags. Here each of those costs one note or one round at most.
 */
import { bytesField, decodeMessage, fixedField, fixedIn, type Message } from "../../../platform/grpc";
import { confirming, type Transport } from "../../../platform/transport";
import { toLittleEndian } from "../../../values/bytes";
import { callTransport } from "../../common/network/node";

const SERVICE = "miden_note_transport.MidenNoteTransport";

export function remoteTransport(url: string): Transport {
  const empty = new Uint8Array();
  const call = (method: string, fields: Uint8Array[], maxBytes?: number): Promise<Message> =>
    callTransport(url, `${SERVICE}/${method}`, fields, maxBytes);
  return confirming({
    async send({ header, details }) {
      await call("SendNote", [bytesField(1, bytesField(1, header), bytesField(2, details))]);
    },
    async fetch(tags, cursor, maxBytes) {
      const fields = [
        bytesField(1, ...tags.map((tag) => toLittleEndian(tag, 4))),
        fixedField(2, toLittleEndian(cursor, 8)),
      ];
      const reply = await call("FetchNotes", fields, maxBytes);
      const notes = reply(1).map((note) => decodeMessage(note));
      return {
        envelopes: notes.map((note) => ({ header: note(1)[0] ?? empty, details: note(2)[0] ?? empty })),
        cursor: fixedIn(reply, 2),
      };
    },
  });
}
