/** The backup file. See `docs/reference/formats.md`. */
import { loadDriver } from "../../drivers";
import type { Tables } from "../../platform/tables";
import { decodeText, encodeText } from "../../values/bytes";
import { badDump, badField, inShort, show } from "../../values/errors";
import { readFileInput, type FileInput } from "../../values/file-input";
import { hashJson, isRecord, jsonExcess, parseJson, stringifyJson } from "../../values/json";
import { isSealed, openWithPassword, parsePassword, sealWithPassword, type Sealed } from "../vault/password";

const HEADER = { format: "miden-hooks-backup", version: 1 };
const MAX_BYTES = 256 * 2 ** 20;

export async function writeBackup(tables: Tables, password?: string): Promise<string> {
  const plain = stringifyJson({ ...HEADER, tables, checksum: await hashJson(tables) });
  return password === undefined
    ? plain
    : stringifyJson({
        ...HEADER,
        encrypted: await sealWithPassword(
          encodeText(plain),
          parsePassword(password, "password", "Leave it out for a plain backup."),
        ),
      });
}

async function textOf(input: FileInput): Promise<string> {
  const file = await readFileInput(input, MAX_BYTES, () =>
    badDump(`it is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB.`),
  );
  if (file === null) throw badDump(`${show(input)} is not text, bytes or a File.`);
  return typeof file === "string" ? file.replace(/^\uFEFF/, "") : decodeText(file);
}

async function decrypt(sealed: Sealed, password: string | undefined): Promise<string> {
  if (!password)
    throw inShort(
      "This backup needs its password.",
      badField("password", "this backup is encrypted, so it needs its password.", "WRONG_PASSWORD"),
    );
  const plain = await openWithPassword(sealed, String(password));
  if (!plain)
    throw inShort(
      "The password is wrong, or the backup is damaged.",
      badField("password", "it is wrong, or the backup is damaged. Nothing was changed.", "WRONG_PASSWORD"),
    );
  return new TextDecoder().decode(plain);
}

function parseText(text: string): unknown {
  const excess = jsonExcess(text);
  if (excess) throw badDump(excess);
  try {
    return parseJson(text);
  } catch {
    // The parser's own message quotes the text, which holds keys.
    throw badDump("it is not valid JSON, so it was probably cut short or is not a backup.");
  }
}

function parseObject(text: string): Record<string, unknown> {
  let data = parseText(text);
  // Apps often stringify the SDK's dump, which is JSON text already.
  if (typeof data === "string") data = parseText(data);
  if (!isRecord(data)) throw badDump("it is JSON, but not a backup.");
  return data;
}

/** Reads this library's backups, plain or encrypted, and the SDK's own dumps. */
export async function readBackup(input: FileInput, password?: string): Promise<Tables> {
  let data = parseObject(await textOf(input));
  const { backups } = await loadDriver();
  if (data.format !== HEADER.format) return backups.parse(data);
  if (!Number.isInteger(data.version)) throw badDump("its format version is damaged.");
  if (data.version !== HEADER.version) {
    const reason = `it has format ${show(data.version)}, and this miden-hooks reads format ${HEADER.version}. Update the app.`;
    throw badField("storeDump", reason, "VERSION_MISMATCH");
  }
  if ("encrypted" in data) {
    if (!isSealed(data.encrypted)) throw badDump("its encryption header is damaged.");
    data = parseObject(await decrypt(data.encrypted, password));
  }
  const tables = backups.parse(isRecord(data.tables) ? data.tables : {});
  if (data.checksum !== (await hashJson(data.tables)))
    throw badDump("its checksum does not match, so it was damaged or edited.");
  return tables;
}
