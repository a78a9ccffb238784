import { request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { CALLS } from "../../drivers/app.js";
import { listen } from "./serve.js";

export const SUBMIT = CALLS.submit;

const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-headers": "*",
  "access-control-expose-headers": "*",
};

/** Answers a gRPC-web call with a message, or with an error status. */
export function answerGrpc(response, { message = Buffer.alloc(0), status = 0 } = {}) {
  const frame = (flag, bytes) =>
    Buffer.concat([Buffer.from([flag, 0, 0, bytes.length >> 8, bytes.length & 255]), bytes]);
  const headers = { ...CORS, "content-type": "application/grpc-web+proto" };
  if (status)
    return response.writeHead(200, { ...headers, "grpc-status": status, "grpc-message": "injected" }).end();
  response
    .writeHead(200, headers)
    .end(Buffer.concat([frame(0, message), frame(0x80, Buffer.from("grpc-status:0\r\n"))]));
}

/** Ways for a call to go wrong. `pass()` sends it upstream and resolves to a function that relays the reply. */
export const faults = {
  refuse: ({ response }) => response.destroy(),
  dropReply: ({ response, pass }) => pass().then(() => response.destroy()),
  hang: () => {},
  hangReply: ({ pass }) => pass(),
  badGateway: ({ response }) => response.writeHead(502, CORS).end("Bad Gateway"),
};

/** What a public deployment adds: a rate limit for each address, latency, and a cap on the tags of one fetch. */
export const PUBLIC = { burst: 128, perSecond: 16, latencyMs: 40, maxTags: 128 };

/** A fetch starts with its tags, four bytes each. */
export const tagsIn = (body) =>
  body[5] !== 0x0a ? 0 : ((body[6] & 0x7f) + (body[6] >> 7) * (body[7] << 7)) / 4;

/** A submission starts with its transaction. On 0.17 what follows is sealed anew for each attempt. */
const proofIn = (body) => body.toString("latin1", 0, 4096);

/** Gives whether a call is within the limit. */
function limiter() {
  let [spent, at] = [0, performance.now()];
  return ({ burst = Infinity, perSecond = 0 }) => {
    const now = performance.now();
    spent = burst === Infinity ? 0 : Math.max(0, spent - ((now - at) / 1000) * perSecond);
    at = now;
    return spent + 1 <= burst && ++spent > 0;
  };
}

/** Stands between the page and a server. `rules` maps a gRPC method, or `*`, to a fault. */
export async function startRelay(upstream, profile = {}) {
  const admits = limiter();
  const lost = new Set();
  const relay = {
    upstream,
    rules: {},
    profile,
    refused: 0,
    calls: [],
    count: (method) => relay.calls.filter((call) => call === method).length,
    /** The next submission never arrives, however often it is sent. Resolves once it has been lost. */
    loseNext: () =>
      new Promise((resolve) => {
        relay.rules[SUBMIT] = (call) => {
          delete relay.rules[SUBMIT];
          lost.add(proofIn(call.body));
          resolve(faults.refuse(call));
        };
      }),
  };
  const server = await listen(async (request, response) => {
    // On a reused connection, Chromium repeats a request that is cut off.
    response.setHeader("connection", "close");
    if (request.method === "OPTIONS")
      return response.writeHead(204, { ...CORS, "access-control-max-age": 600 }).end();
    const method = request.url.split("/").at(-1);
    const body = await buffer(request);
    if (relay.profile.latencyMs) await sleep(relay.profile.latencyMs);
    if (!admits(relay.profile)) {
      relay.refused++;
      // Without CORS headers, as the node's own limiter answers.
      return response.writeHead(200, { "content-type": "application/grpc", "grpc-status": 8 }).end();
    }
    if (method === "FetchNotes" && tagsIn(body) > relay.profile.maxTags)
      return answerGrpc(response, { status: 3 });
    const pass = () =>
      new Promise((resolve) => {
        const fail = () => resolve(() => response.destroy());
        const relayReply = (reply) =>
          buffer(reply).then(
            (bytes) =>
              resolve(
                Object.assign(
                  () =>
                    response
                      .writeHead(reply.statusCode, { ...reply.headers, connection: "close" })
                      .end(bytes),
                  { headers: reply.headers, bytes },
                ),
              ),
            fail,
          );
        forward(
          relay.upstream + request.url,
          { method: "POST", headers: request.headers, agent: false },
          relayReply,
        )
          .on("error", fail)
          .end(body);
      });
    const isLost = method === SUBMIT && lost.has(proofIn(body));
    const fault = isLost ? faults.refuse : (relay.rules[method] ?? relay.rules["*"]);
    if (fault) await fault({ response, pass, body });
    else (await pass())();
    relay.calls.push(method);
  });
  return Object.assign(relay, server);
}
