/**
 * A 0.17 node proves every block, which at short intervals takes all cores and holds transactions up. Nothing reads
 * those proofs, so this stands in for its block prover. Transactions and batches are proved and verified as ever.
 */
import { once } from "node:events";
import { createServer } from "node:http2";

/** Format 2, no verifier, and a complete proof of no bytes: Poseidon2, a root of zeros and no precompile. */
const PROOF = [2, 1, 1, 1, 1, 4, ...new Uint8Array(32), 0];

const field = (number, bytes) => [(number << 3) | 2, bytes.length, ...bytes];
const REPLY = field(3, field(1, PROOF));

export async function serveEmptyProofs() {
  const server = createServer((request, response) => {
    request.resume().on("end", () => {
      response.writeHead(200, { "content-type": "application/grpc" });
      response.addTrailers({ "grpc-status": "0" });
      response.end(Buffer.from([0, 0, 0, 0, REPLY.length, ...REPLY]));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, stop: () => void server.close() };
}
