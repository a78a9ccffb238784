/**
 * A note's header is its metadata and the commitment to its details, and its id is the hash of the two. The SDK gives
 * JavaScript neither commitment, and takes no header from it, so they are worked out here.
 */
import type { Note, NoteDetails } from "@miden-sdk/miden-sdk";
import { bytesField, fixedIn, numberIn, u32Field, varintField, type Message } from "../../platform/grpc";
import { concatBytes, fromLittleEndian, joinBytes, toLittleEndian, type Bytes } from "../../values/bytes";
import { chunks } from "../../values/lists";
import { sdk } from "../common/load";
import { detailsOf, hexOf, take, toWord } from "../common/objects";
import { hashWords, textOf } from "./hashing";
import { accountField, idFeltsIn, within, wordField, wordIn } from "./messages";

const VERSION = 1;
/** The fields of `NoteMetadata`, and the numbers of its note types. */
const [SENDER, TYPE, TAG, SCHEMES, ATTACHMENTS] = [2, 3, 4, 5, 6];
const [PRIVATE, PUBLIC] = [1, 2];
const PUBLIC_BIT = 1n << 6n;
const WORD_LENGTH = 32;

export function commitmentOf(details: NoteDetails): string {
  const assets = take(details.assets(), (held) => held.assets()).flatMap((asset) =>
    take(asset, () => [asset.vaultKey(), asset.intoWord()]),
  );
  return textOf(
    hashWords(
      take(details.recipient(), (recipient) => recipient.digest()),
      hashWords(...assets),
    ),
  );
}

/** A scheme has no accessor. A serialized note ends with its attachments, each a scheme, a length and its words. */
export function schemesOf(note: Note, sizes: number[]): number[] {
  const bytes = sizes.length > 0 ? note.serialize() : new Uint8Array();
  return sizes.map((_, index) => {
    const at = bytes.length - sizes.slice(index).reduce((sum, words) => sum + 3 + words * WORD_LENGTH, 0);
    return Number(fromLittleEndian(bytes.subarray(at, at + 2)));
  });
}

/** A `NoteMetadata`. */
export function metadataOf(note: Note): Bytes {
  const attachments = note.attachments().map((attachment) => take(attachment, () => attachment.toWords()));
  const schemes = schemesOf(
    note,
    attachments.map((words) => words.length),
  );
  return take(note.metadata(), (metadata) =>
    concatBytes(
      varintField(1, VERSION),
      accountField(SENDER, hexOf(metadata.sender())),
      varintField(TYPE, metadata.noteType() === sdk().NoteType.Public ? PUBLIC : PRIVATE),
      u32Field(TAG, metadata.tag().asU32()),
      bytesField(SCHEMES, ...schemes.map((scheme) => toLittleEndian(scheme, 4))),
      wordField(ATTACHMENTS, textOf(hashWords(...attachments.map((words) => hashWords(...words))))),
    ),
  );
}

/** A `NoteHeader`. */
export function headerOf(note: Note): Bytes {
  return concatBytes(bytesField(1, metadataOf(note)), wordField(2, take(detailsOf(note), commitmentOf)));
}

export function idFrom(metadata: Message, detailsCommitment: string): string {
  const [prefix, suffix] = idFeltsIn(metadata, SENDER);
  const schemes = chunks([...joinBytes(metadata(SCHEMES))], 4).flatMap((scheme) => scheme.slice(0, 2));
  const word = toWord([
    suffix | (numberIn(metadata, TYPE) === PUBLIC ? PUBLIC_BIT : 0n) | BigInt(VERSION),
    prefix,
    fixedIn(metadata, TAG),
    fromLittleEndian(Uint8Array.from(schemes)),
  ]);
  const { Word } = sdk();
  return textOf(
    hashWords(Word.fromHex(detailsCommitment), hashWords(word, Word.fromHex(wordIn(metadata, ATTACHMENTS)))),
  );
}

export function idInHeader(header: Message): string {
  return idFrom(within(header, 1), wordIn(header, 2));
}

export function tagInHeader(header: Message): number {
  return numberIn(within(header, 1), TAG);
}
