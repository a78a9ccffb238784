import { joinBytes } from "../values/bytes";

/** A line this slow, in bytes a millisecond, counts as silent: a drip could otherwise hold a call for ever. */
const SLOWEST = 4;
const MAX_REPLY_BYTES = 256 * 2 ** 20;

export interface Patience {
  silenceMs: number;
  /** A browser says nothing of an upload's progress, so a large one gets more time. */
  uploadBytes?: number;
  maxBytes?: number;
}

export class ReplyTooLarge extends Error {}

/** Gives the whole reply, however long it takes while bytes keep coming. */
export async function fetchPatiently(
  send: (signal: AbortSignal) => Promise<Response>,
  { silenceMs, uploadBytes = 0, maxBytes = MAX_REPLY_BYTES }: Patience,
): Promise<Response> {
  const stopper = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const allow = (ms: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => stopper.abort(new DOMException("The server fell silent.", "TimeoutError")), ms);
  };
  try {
    allow(silenceMs + uploadBytes / SLOWEST);
    const response = await send(stopper.signal);
    const reader = response.body?.getReader();
    // Chromium gives a 204 a body, which no new response may have.
    if (!reader || response.status === 204) return response;
    const parts: Uint8Array[] = [];
    for (let size = 0, start = performance.now(); ;) {
      allow(silenceMs + Math.min(0, start + size / SLOWEST - performance.now()));
      const { value } = await reader.read();
      if (!value) return new Response(joinBytes(parts), response);
      parts.push(value);
      if ((size += value.length) <= maxBytes) continue;
      stopper.abort();
      throw new ReplyTooLarge(`The reply is larger than ${maxBytes / 2 ** 20} MiB.`);
    }
  } finally {
    clearTimeout(timer);
  }
}
