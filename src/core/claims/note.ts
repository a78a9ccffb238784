import type { CustomNote, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import { loadCompiler } from "../../drivers/compiler";
import { equalBytes, fromLittleEndian } from "../../values/bytes";
import { inShort } from "../../values/errors";
import { chunks } from "../../values/lists";
import type { WordValue } from "../../values/words";
import { hashWords } from "../notes/hashing";
import { encodeInputs, NoteScripts, type NoteDefinition } from "../notes/typed";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { chainMark } from "../runtime/chain-mark";
import { tagOf } from "../runtime/ids";
import { badCode, decodeCode, type ClaimDetails } from "./code";

const CLAIM: NoteDefinition = {
  key: "claim",
  inputs: { secretHash: "word", sender: "accountId", cancelHeight: "felt" },
  args: {},
  compile: (miden) => act(miden, async ({ store }) => (await loadCompiler(store)).noteScript("claim")),
};

/** A note without arguments gets zeros, so that nothing automatic ever cancels a claim. */
export const CANCEL: WordValue = [0n, 0n, 0n, 1n];

export interface ClaimNote extends WholeNote {
  note: CustomNote;
  /** Null where the secret is someone else's. */
  secret: WordValue | null;
}

function derive(seed: Uint8Array, purpose: bigint): WordValue {
  return hashWords([chunks([...seed], 4).map((part) => fromLittleEndian(Uint8Array.from(part))), purpose]);
}

export async function claimNoteOf(backend: Backend, details: ClaimDetails): Promise<ClaimNote> {
  const { seed, sender, assetId, amount, cancelHeight } = details;
  const secret = details.secretHash ? null : derive(seed, 1n);
  const secretHash = details.secretHash ?? hashWords([secret!]);
  const assets = [{ assetId, amount }];
  const note: CustomNote = {
    from: sender,
    tag: tagOf(sender),
    assets,
    noteType: "private",
    script: (await backend.part(NoteScripts).of(CLAIM)).bytes,
    serialNumber: derive(seed, 0n),
    inputs: encodeInputs(CLAIM, { secretHash, sender, cancelHeight }, "inputs", backend.prefix),
  };
  return { note, ...formats().describeNote(note), secret };
}

/** Refuses a code of another chain. */
export async function readCode(backend: Backend, code: unknown): Promise<ClaimDetails & ClaimNote> {
  const details = decodeCode(code);
  if (!equalBytes(details.chain, await chainMark(backend)))
    throw inShort("This code is for another network.", badCode("it is for another chain than this app's."));
  return { ...details, ...(await claimNoteOf(backend, details)) };
}
