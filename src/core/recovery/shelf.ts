/** The objects in the app's storage: one head, which each write replaces, and segments, which never change. */
import type { RecoveryStorage } from "../../platform/http-storage";
import { ignore, withTimeout } from "../../values/async";
import { concatBytes, copyBytes, encodeText, randomBytes, toHex } from "../../values/bytes";
import { decryptBytes, encryptBytes } from "../../values/cipher";
import { failure, inShort, messageOf, type MidenError } from "../../values/errors";
import type { Link } from "../signers/phrase";
import { asCipherKey } from "./keys";

/** One thing that is saved, as JSON, or with null that it was deleted. The latest under each key counts. */
export type Item = [key: string, seq: number, writer: string, text: string | null];

export interface Segment {
  name: string;
  /** No item in it has a later `seq`. */
  last: number;
  bytes: number;
  /** Set by a device that could not read it, so that one which has its items saves them again. */
  isDamaged?: boolean;
}

export interface Head {
  /** It rises with each write of items. */
  seq: number;
  /** The last `seq` of each writer. By these a device sees that the storage has gone back. */
  writers: Record<string, number>;
  /** The block that the last writer had reached. */
  height: number;
  /** Oldest first. */
  segments: Segment[];
  /** The items that are in no segment yet. */
  tail: Item[];
}

export interface Stored {
  /** An empty one, unless `state` is `"whole"`. */
  head: Head;
  state: "whole" | "missing" | "damaged";
  version: string | null;
}

const VERSION = 1;
const IV_LENGTH = 12;
/** An object's size says little more than that something has happened. */
const PADDING = 4096;
const PATIENCE_MS = 15_000;
/** In bytes a millisecond. */
const SLOWEST = 16;

export function unreachable(reason: string, cause?: unknown): MidenError {
  return inShort(
    "Your backup cannot be reached. Check your connection.",
    failure("RECOVERY_FAILED", `The recovery storage failed. ${reason}`.trim(), cause),
  );
}

export function damaged(): MidenError {
  return inShort(
    "A part of your backup is damaged or missing.",
    failure(
      "RECOVERY_FAILED",
      "The recovery storage gave damaged data, or lacks a part of the backup. Call recover() again once it is mended.",
    ),
  );
}

export function latestOf(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [item[0], item])).values()];
}

export function sizeOf(items: Item[]): number {
  return items.reduce((size, [key, , , text]) => size + key.length + (text?.length ?? 0), 0);
}

export class Shelf {
  private readonly key: Promise<CryptoKey>;

  constructor(
    private readonly storage: RecoveryStorage,
    private readonly link: Link,
  ) {
    this.key = asCipherKey(link.key);
  }

  async readHead(): Promise<Stored> {
    const { content, version } = await this.read<Head>("head", 0);
    const head = content ?? { seq: 0, writers: {}, height: 0, segments: [], tail: [] };
    return { head, version, state: content ? "whole" : version === null ? "missing" : "damaged" };
  }

  /** False if another write came first. */
  writeHead(head: Head, version: string | null): Promise<boolean> {
    return this.write("head", head, version);
  }

  /** Null if it is missing or damaged. */
  async readSegment({ name, bytes }: Segment): Promise<Item[] | null> {
    return (await this.read<Item[]>(name, bytes)).content;
  }

  async writeSegment(items: Item[], last: number): Promise<Segment> {
    const segment = { name: toHex(randomBytes(8)).slice(2), last, bytes: sizeOf(items) };
    // A browser may repeat a request unasked, and the storage then refuses the copy.
    if ((await this.write(segment.name, items, null)) || (await this.readSegment(segment))) return segment;
    throw unreachable("It refused a new object.");
  }

  async remove({ name }: Segment): Promise<void> {
    await this.ask(0, () => this.storage.remove?.(this.nameOf(name))).catch(ignore);
  }

  /** Whether it takes a write that it must refuse. Two devices would overwrite each other there. */
  ignoresConditions(): Promise<boolean> {
    return this.write("probe", null, '"0"');
  }

  private nameOf(name: string): string {
    return `${this.link.id}-${name}`;
  }

  private async ask<T>(bytes: number, question: () => T | Promise<T>): Promise<T> {
    try {
      const silence = (): MidenError => failure("TIMEOUT", "It did not answer in time.");
      return await withTimeout(Promise.resolve(question()), PATIENCE_MS + bytes / SLOWEST, silence);
    } catch (cause) {
      throw unreachable(messageOf(cause), cause);
    }
  }

  private async read<T>(name: string, bytes: number): Promise<{ content: T | null; version: string | null }> {
    const object = await this.ask(bytes, () => this.storage.read(this.nameOf(name)));
    if (!object) return { content: null, version: null };
    const [sealed, { version }] = [copyBytes(object.data), object];
    if (!sealed || typeof version !== "string")
      throw unreachable("Its read() must give { data, version }, as bytes and text.");
    const parts = { iv: sealed.slice(0, IV_LENGTH), data: sealed.slice(IV_LENGTH) };
    const plain = await decryptBytes(await this.key, parts, this.nameOf(name)).catch(ignore);
    if (!plain) return { content: null, version };
    const { format, content } = JSON.parse(new TextDecoder().decode(plain)) as { format: number; content: T };
    if (format === VERSION) return { content, version };
    throw failure(
      "VERSION_MISMATCH",
      `The backup has format ${format}, and this miden-hooks reads format ${VERSION}. Update the app.`,
    );
  }

  private async write(name: string, content: unknown, version: string | null): Promise<boolean> {
    const text = encodeText(JSON.stringify({ format: VERSION, content }));
    const padded = concatBytes(text, encodeText(" ".repeat(-text.length & (PADDING - 1))));
    const { iv, data } = await encryptBytes(await this.key, padded, this.nameOf(name));
    const isWritten: unknown = await this.ask(data.length, () =>
      this.storage.write(this.nameOf(name), concatBytes(iv, data), version),
    );
    if (typeof isWritten === "boolean") return isWritten;
    throw unreachable("Its write() must give true or false.");
  }
}
