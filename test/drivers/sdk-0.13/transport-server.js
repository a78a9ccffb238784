import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { tagOn } from "../../../src/drivers/sdk-0.13/envelopes";
import { bytesField, decodeMessage, fixedField, frame } from "../../../src/platform/grpc";
import { remoteTransport } from "../../../src/drivers/sdk-0.13/network/transport";
import { fromLittleEndian, toLittleEndian } from "../../../src/values/bytes";
import { chunks } from "../../../src/values/lists";
import { listen } from "../../browser/support/serve";

const OK = Buffer.concat([Buffer.from([0x80, 0, 0, 0, 15]), Buffer.from("grpc-status:0\r\n")]);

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
    if (request.url.endsWith("SendNote")) {
      const note = decodeMessage(message(1)[0]);
      const envelope = { header: Uint8Array.from(note(1)[0]), details: Uint8Array.from(note(2)[0]) };
      if (!transport.accepts(envelope)) return response.end();
      transport.notes.push({ ...envelope, tag: tagOn(envelope) });
      return response.end(Buffer.concat([frame(new Uint8Array()), OK]));
    }
    const tags = chunks([...message(1)[0]], 4).map((tag) => Number(fromLittleEndian(tag)));
    const from = Number(fromLittleEndian(message(2)[0]));
    const page = transport.notes.filter(({ tag }, at) => at >= from && tags.includes(tag)).slice(0, pageSize);
    const reached = page.length > 0 ? transport.notes.indexOf(page.at(-1)) + 1 : from;
    const fields = page.map(({ header, details }) =>
      bytesField(1, bytesField(1, header), bytesField(2, details)),
    );
    const body = frame(Buffer.concat([...fields, fixedField(2, toLittleEndian(reached, 8))]));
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
  const [own, remote] = [(await miden.ready()).chain.transport, remoteTransport(server.url)];
  for (const method of ["send", "fetch"]) vi.spyOn(own, method).mockImplementation(remote[method]);
  return transport;
}
