import { ignore } from "../values/async";
import { equalBytes } from "../values/bytes";

/** A private note as it travels. Only the driver can read its two parts. */
export interface Envelope {
  header: Uint8Array;
  details: Uint8Array;
}

/** Carries private notes from their sender to whoever asks for their tag. */
export interface Transport {
  send(envelope: Envelope, tag: number): Promise<void>;
  /** The notes posted after `cursor`, or the first page of them, and the cursor to go on from. */
  fetch(
    tags: number[],
    cursor: bigint,
    maxBytes?: number,
  ): Promise<{ envelopes: Envelope[]; cursor: bigint }>;
}

export interface MailPage {
  envelopes: Envelope[];
  from: bigint;
  to: bigint;
}

/** A reply does not say whether it is all there is, so only an empty one ends the mail. */
export async function* pagesOf(
  transport: Transport,
  tags: number[],
  from: bigint,
  maxBytes?: number,
): AsyncGenerator<MailPage> {
  for (;;) {
    const { envelopes, cursor: to } = await transport.fetch(tags, from, maxBytes);
    yield { envelopes, from, to };
    if (envelopes.length === 0 || to <= from) return;
    from = to;
  }
}

/** A note may have arrived although its call failed: the reply was lost, or it was refused as a repeat. So it is looked for. */
export function confirming(transport: Transport): Transport {
  async function holds({ header, details }: Envelope, tag: number): Promise<boolean> {
    for await (const { envelopes } of pagesOf(transport, [tag], 0n))
      if (envelopes.some((other) => equalBytes(other.header, header) && equalBytes(other.details, details)))
        return true;
    return false;
  }
  return {
    ...transport,
    send: (envelope, tag) =>
      transport.send(envelope, tag).catch(async (error: unknown) => {
        if (!(await holds(envelope, tag).catch(ignore))) throw error;
      }),
  };
}

/** Tells a refusal from an outage. In a browser they look alike, since a refusal may lack CORS headers. */
export async function isUp(transport: Transport): Promise<boolean> {
  return !!(await transport.fetch([], 0n).catch(ignore));
}
