import { fetchPatiently, ReplyTooLarge } from "../../platform/patient-fetch";
import { isBytes } from "../../values/bytes";
import { badField, messageOf, show, type MidenError } from "../../values/errors";
import { readFileInput, type FileInput } from "../../values/file-input";
import type { Backend } from "../runtime/backend";

/** A compiled `.masp` package: its bytes, a `File`, or its URL. */
export type PackageInput = Uint8Array | ArrayBuffer | Blob | URL | string;

/** Miden Assembly, or a package in its place. */
export type CodeOrPackage =
  { code: string; package?: undefined } | { package: PackageInput; code?: undefined };

const MAX_BYTES = 64 * 2 ** 20;
const SILENCE_MS = 60_000;

function tooLarge(field: string): MidenError {
  return badField(field, `it is larger than ${MAX_BYTES / 2 ** 20} MiB.`);
}

async function download(url: string, field: string): Promise<Blob> {
  try {
    const response = await fetchPatiently((signal) => fetch(url, { signal }), {
      silenceMs: SILENCE_MS,
      maxBytes: MAX_BYTES,
    });
    if (!response.ok) throw new Error(`HTTP status ${response.status}`);
    return await response.blob();
  } catch (cause) {
    if (cause instanceof ReplyTooLarge) throw tooLarge(field);
    throw badField(field, `its URL did not load. (${messageOf(cause)})`, "COMPILE_FAILED", cause);
  }
}

function urlOf(input: PackageInput): string | undefined {
  return typeof input === "string" ? input : (input as URL | null)?.href;
}

/** Fetches each URL once. */
class Downloads {
  private readonly files = new Map<string, Promise<Blob>>();

  get(url: string, field: string): Promise<Blob> {
    if (!this.files.has(url)) {
      this.files.set(url, download(url, field));
      this.files.get(url)!.catch(() => this.files.delete(url));
    }
    return this.files.get(url)!;
  }
}

export function requireOneSource(source: { code?: unknown; package?: unknown }, prefix: string = ""): void {
  if (source.code !== undefined && source.package !== undefined)
    throw badField(`${prefix}package`, "give code or package, not both.");
}

/** Null if there is source code in its place. */
export async function readPackage(
  backend: Backend,
  source: { code?: string; package?: PackageInput },
  prefix: string = "",
): Promise<Uint8Array | null> {
  const [input, field] = [source.package, `${prefix}package`];
  requireOneSource(source, prefix);
  if (input === undefined) return null;
  const url = urlOf(input);
  const file = url === undefined ? (input as FileInput) : await backend.part(Downloads).get(url, field);
  const bytes = await readFileInput(file, MAX_BYTES, () => tooLarge(field));
  if (!isBytes(bytes)) throw badField(field, `${show(input)} is not bytes, a File or a URL.`);
  return bytes;
}

const numbers = new WeakMap<object, number>();
let lastNumber = 0;

/** Text that is equal for equal definitions. A package that is not a URL counts by its identity. */
export function definitionKey(definition: object): string {
  return JSON.stringify(definition, function (this: Record<string, unknown>, key, value: unknown) {
    const input = this[key] as PackageInput;
    if (key !== "package" || typeof input !== "object" || !input || urlOf(input)) return value;
    if (!numbers.has(input)) numbers.set(input, ++lastNumber);
    return numbers.get(input);
  });
}
