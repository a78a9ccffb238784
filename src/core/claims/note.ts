import { customNote, identify, marksOf, type NoteMarks } from "../../sdk/custom-notes";
import { hashWords } from "../../sdk/hashing";
import { accountTag } from "../../sdk/notes";
import type { Note } from "../../sdk/types";
import type { Asset } from "../../values/assets";
import { equalBytes, fromHex, fromLittleEndian } from "../../values/bytes";
import { hashJson } from "../../values/json";
import { chunks } from "../../values/lists";
import type { WordValue } from "../../values/words";
import { defineNote } from "../contracts/define-note";
import { encodeInputs, NoteScripts } from "../notes/typed";
import type { Backend } from "../runtime/backend";
import { badCode, decodeCode, type ClaimTerms } from "./code";

/** Every code that was ever given out depends on this script's hash, so it must never change. */
const CLAIM = /* @__PURE__ */ defineNote({
  inputs: { secretHash: "word", sender: "accountId", cancelHeight: "felt" },
  code: `
use miden::core::word
use miden::protocol::account_id
use miden::protocol::active_account
use miden::protocol::active_note
use miden::protocol::tx
use miden::standards::wallets::basic

begin
    push.0 exec.active_note::get_inputs eq.7 assert.err="a claim has seven inputs" drop
    dupw hash padw mem_loadw_be.0 exec.word::eq
    if.true
        dropw
    else
        push.0.0.0.1 assert_eqw.err="the secret is wrong"
        exec.active_account::get_id mem_load.4 mem_load.5 exec.account_id::is_equal
        assert.err="only its sender can cancel a claim"
        exec.tx::get_block_number mem_load.6 gte assert.err="the claim cannot be cancelled yet"
    end
    exec.basic::add_assets_to_account
end`,
});

/** A note without arguments gets zeros, so that nothing automatic ever cancels a claim. */
export const CANCEL: WordValue = [0n, 0n, 0n, 1n];

export interface ClaimNote extends NoteMarks {
  note: Note;
  id: string;
  nullifier: string;
  bytes: Uint8Array;
  assets: Asset[];
  /** Null where the secret is someone else's. */
  secret: WordValue | null;
}

function derive(seed: Uint8Array, purpose: bigint): WordValue {
  return hashWords([chunks([...seed], 4).map((part) => fromLittleEndian(Uint8Array.from(part))), purpose]);
}

export async function claimNoteOf(backend: Backend, terms: ClaimTerms): Promise<ClaimNote> {
  const { seed, sender, assetId, amount, cancelHeight } = terms;
  const secret = terms.secretHash ? null : derive(seed, 1n);
  const secretHash = terms.secretHash ?? hashWords([secret!]);
  const assets = [{ assetId, amount }];
  const note = customNote({
    from: sender,
    tag: accountTag(sender),
    assets,
    noteType: "private",
    script: (await backend.part(NoteScripts).of(CLAIM)).bytes,
    serialNumber: derive(seed, 0n),
    inputs: encodeInputs(
      CLAIM,
      { secretHash, sender, cancelHeight },
      "inputs",
      backend.miden.identity.prefix,
    ),
  });
  return { note, ...identify(note), ...marksOf(note), assets, secret };
}

export async function chainMark({ store }: Backend): Promise<Uint8Array> {
  return fromHex(await hashJson(await store.genesis())).slice(0, 4);
}

/** Refuses a code of another chain. */
export async function readCode(backend: Backend, code: unknown): Promise<ClaimTerms & ClaimNote> {
  const terms = decodeCode(code);
  if (!equalBytes(terms.chain, await chainMark(backend)))
    throw badCode("it is for another chain than this app's.");
  return { ...terms, ...(await claimNoteOf(backend, terms)) };
}
