/** The SDK calls the node through the global `fetch`, and offers no way to step in. */
import { decodeMessage, frame, unframe } from "../../../platform/grpc";
import { Pacer } from "../../../platform/pacing";
import { fetchPatiently } from "../../../platform/patient-fetch";
import type { NodeReports, OnProgress } from "../../../platform/workers/messages";
import { ignore } from "../../../values/async";
import { line } from "../line";

const SILENCE_MS = 30_000;

async function messageIn(carrier: Request | Response): Promise<Uint8Array> {
  return (await unframe(carrier.clone())).message ?? new Uint8Array();
}

/** The block that one page of a sync reaches, unless that is the tip. */
async function reportPage(response: Response, onProgress: OnProgress): Promise<void> {
  const { block, tip } = line().node.paging.read(decodeMessage(await messageIn(response)));
  if (block < tip) onProgress({ block, tip });
}

/**
 * Gives every call to the node a pace and a timeout: one that hangs would hold the store lock for ever. This changes a
 * global, so it is for our own workers alone. Any other call passes untouched.
 */
export function manageNodeCalls({ onProgress, onWaiting }: NodeReports): void {
  let open = 0;
  const plain = self.fetch.bind(self);
  const [pacer, { service, mend, paging }] = [new Pacer(), line().node];
  self.fetch = async (input, init) => {
    const isSdks = input instanceof Request;
    const method = (isSdks ? input.url : String(input)).split(`/${service}/`)[1];
    if (!method) return plain(input, init);
    const message = isSdks ? await messageIn(input) : new Uint8Array();
    const mended = isSdks && mend?.(method, message);
    const options = mended ? { ...init, body: frame(mended) } : init;
    onWaiting(++open > 0);
    const response = await pacer
      .call(
        () =>
          fetchPatiently((signal) => plain(isSdks ? input.clone() : input, { ...options, signal }), {
            silenceMs: SILENCE_MS,
            uploadBytes: message.length,
          }),
        !method.startsWith("Submit"),
      )
      .finally(() => onWaiting(--open > 0));
    if (isSdks && method === paging.method && response.ok)
      await reportPage(response, onProgress).catch(ignore);
    return response;
  };
}
