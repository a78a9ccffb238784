import { copyBytes, type Bytes } from "./bytes";
import { show, type MidenError } from "./errors";
import { readPastedFile, type FileFormat } from "./pasted";

/** A file as text, as bytes, or as a `File` that a user picked. */
export type FileInput = string | Uint8Array | ArrayBuffer | Blob;

/** Checks the size before reading anything. Null for a value of another type. */
export async function readFileInput(
  input: FileInput,
  maxSize: number,
  tooLarge: () => MidenError,
): Promise<string | Bytes | null> {
  const blob = typeof (input as Blob | null)?.arrayBuffer === "function" ? (input as Blob) : null;
  const size =
    typeof input === "string" ? input.length : (blob?.size ?? (input as ArrayBuffer | null)?.byteLength ?? 0);
  if (size > maxSize) throw tooLarge();
  return typeof input === "string" ? input : copyBytes(blob ? await blob.arrayBuffer() : input);
}

/** What `format` makes of a file in any form, pasted text included. */
export async function readFileAs<T>(
  file: unknown,
  format: FileFormat<T>,
  limit: { bytes: number; inWords: string },
  refuse: (reason: string) => MidenError,
): Promise<T> {
  const input = await readFileInput(file as FileInput, limit.bytes, () =>
    refuse(`it is larger than ${limit.inWords}.`),
  );
  if (input === null) throw refuse(`${show(file)} is not ${format.name} as text, bytes or a File.`);
  return readPastedFile(input, format, refuse);
}
