import { encodeCode } from "../src/core/claims/code";
import { claimNoteOf } from "../src/core/claims/note";
import { chainMark } from "../src/core/runtime/chain-mark";
import { noteOf } from "./drivers/app";

/** A claim's code, and a note of `from` with that claim's assets and recipient. The options give it other metadata. */
export async function forgeClaim(
  { sdk, miden },
  { from, namedSender = from, tag, noteType = "Private", assetId, amount },
) {
  const backend = await miden.ready();
  const seed = crypto.getRandomValues(new Uint8Array(16));
  const terms = {
    chain: await chainMark(backend),
    seed,
    sender: namedSender,
    assetId,
    amount,
    cancelHeight: 0,
    secretHash: null,
  };
  const real = sdk.Note.deserialize((await claimNoteOf(backend, terms)).bytes);
  const metadata = { from, isPrivate: noteType === "Private", tag: tag ?? real.metadata().tag().asU32() };
  return { code: encodeCode(terms), note: noteOf(sdk, { ...metadata, like: real }) };
}
