import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { line } from "../../src/drivers/common/line";
import { bytesField, decodeMessage, fixedField, frame, numberIn } from "../../src/platform/grpc";
import { fromLittleEndian, toLittleEndian } from "../../src/values/bytes";
import { chunks } from "../../src/values/lists";
import { listen } from "../browser/support/serve";
import { CALLS, LINE } from "./app";

const OK = Buffer.concat([Buffer.from([0x80, 0, 0, 0, 15]), Buffer.from("grpc-status:0\r\n")]);

const place = (reached) => fixedField(2, toLittleEndian(reached, 8));
const CURSORS = {
  0.13: { read: (message) => numberIn(message, 2), write: place },
  0.17: {
    read: (message) => numberIn(decodeMessage(message(2)[0]), 2),
    write: (reached) => bytesField(2, fixedField(1, toLittleEndian(7, 8)), place(reached)),
  },
};

/**
 * Gives a sandbox a transport on loopback that answers in pages, as later transports do. `beforeEnd(tags)`
 * holds back the second half of a reply, or fails it. A refusal says nothing, like one whose headers CORS hides.
 */
export async function serveTransport(miden, pageSize = 500) {
  const transport = { notes: [], fetches: [], beforeEnd: () => {}, accepts: () => true };
  transport.junk = (tag, count, size) => {
    for (let at = 0; at < count; at++)
      transport.notes.push({ tag, header: new Uint8Array(64), details: new Uint8Array(size) });
  };
  const server = await listen(async (request, response) => {
    const message = decodeMessage((await buffer(request)).subarray(5));
    if (request.url.endsWith(CALLS.sendNote)) {
      const note = decodeMessage(message(1)[0]);
      const envelope = { header: Uint8Array.from(note(1)[0]), details: Uint8Array.from(note(2)[0]) };
      if (!transport.accepts(envelope)) return response.end();
      transport.notes.push({ ...envelope, tag: line().notes.tagOn(envelope) });
      return response.end(Buffer.concat([frame(new Uint8Array()), OK]));
    }
    const tags = chunks([...message(1)[0]], 4).map((tag) => Number(fromLittleEndian(tag)));
    const from = CURSORS[LINE].read(message);
    const page = transport.notes.filter(({ tag }, at) => at >= from && tags.includes(tag)).slice(0, pageSize);
    const reached = page.length > 0 ? transport.notes.indexOf(page.at(-1)) + 1 : from;
    const fields = page.map(({ header, details }) =>
      bytesField(1, bytesField(1, header), bytesField(2, details)),
    );
    const body = frame(Buffer.concat([...fields, CURSORS[LINE].write(reached)]));
    transport.fetches.push(tags);
    response.write(body.subarray(0, body.length / 2));
    try {
      await transport.beforeEnd(tags);
      response.end(Buffer.concat([body.subarray(body.length / 2), OK]));
    } catch {
      response.destroy();
    }
  });
  onTestFinished(server.close);
  const { chain, store } = await miden.ready();
  const [own, remote] = [chain.transport, line().node.transport(server.url, store.db)];
  for (const method of ["send", "fetch"]) vi.spyOn(own, method).mockImplementation(remote[method]);
  return transport;
}
