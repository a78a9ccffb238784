import type { Envelope } from "../platform/transport";
import type { HexId } from "../values/account-id";
import type { FileFormat } from "../values/pasted";
import type { WordValue } from "../values/words";
import type { ParsedAccountFile } from "./accounts";
import type { Prover } from "./executor";
import type { BridgeOut } from "./network";
import type {
  CustomNote,
  NewNote,
  NoteAttachmentData,
  NoteContents,
  NoteFacts,
  Recipient,
  WholeNote,
} from "./notes";
import type {
  AccountId,
  Note,
  NoteAttachment,
  NoteConsumability,
  NoteId,
  TransactionProver,
  TransactionSummary,
} from "./objects";
import type { OrderForms } from "./orders";

/** Pure work that needs the loaded SDK. */
export interface Formats {
  hash(felts: bigint[]): WordValue;
  /** From its description, or serialized. */
  describeNote(note: NewNote | Uint8Array): WholeNote;
  /** The id that its sender claims, and at some cost its tag, which is null for garbage. */
  readEnvelope(envelope: Envelope): { id: string; tag(): number | null };
  /** A serialized signature over serialized signing inputs. */
  sign(secretKey: Uint8Array, signingInputs: Uint8Array): Uint8Array;
  /** These two throw `UNSUPPORTED` on 0.13. */
  orders(): OrderForms;
  bridgeNote(out: BridgeOut): CustomNote;
  readonly noteFile: FileFormat<{ id: string; file: Uint8Array }>;
  readonly accountFile: FileFormat<ParsedAccountFile>;
  /** Reads what an app has passed, which stays usable. It throws for a value of another kind, unless it can give null. */
  toPlain<Kind extends keyof PlainForms>(kind: Kind, value: unknown, field?: string): PlainForms[Kind];
  toObject<Kind extends keyof ObjectForms>(kind: Kind, plain: ObjectForms[Kind][0]): ObjectForms[Kind][1];
}

export type FilterDescription =
  | { kind: "all" | "uncommitted" }
  | { kind: "ids"; ids: string[] }
  | { kind: "expiredBefore"; block: number }
  /** It is known once `learnFilter` has run. `mark` tells it from other such filters. */
  | { kind: "unread"; mark: number };

export interface PlainForms {
  /** `bytes` is set for a whole note, which then need not be in the store. */
  noteRef: { id: string; bytes?: Uint8Array };
  record: NoteFacts;
  /** What a wallet tells a dapp of a record, in the SDK's own numbers. */
  walletNote: { noteType: number | undefined; nullifier: string; state: number };
  attachment: NoteAttachmentData | null;
  /** Of a serialized note. */
  contents: NoteContents;
  recipient: Recipient | null;
  noteScript: { root: string; bytes: Uint8Array };
  request: Uint8Array;
  filter: FilterDescription;
  accountFile: Uint8Array | null;
  storageMode: string;
  signature: Uint8Array;
}

export interface ObjectForms {
  note: [Uint8Array, Note];
  attachment: [bigint[], NoteAttachment];
  prover: [Prover, TransactionProver];
  accountId: [HexId, AccountId];
  noteId: [string, NoteId];
  summary: [Uint8Array, TransactionSummary];
  /** An account, and the block from which it can consume a note. That is 0 for now. */
  consumability: [[HexId, number], NoteConsumability];
}
