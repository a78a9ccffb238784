import { parseUrl } from "../values/arguments";
import type { Bytes } from "../values/bytes";
import { badField } from "../values/errors";
import { isRecord } from "../values/json";
import { fetchPatiently } from "./patient-fetch";

/** Where the continuous backup lies. It is given only encrypted bytes, under names that tell nothing. */
export interface RecoveryStorage {
  /** Gives an object with a version that changes whenever the object does, or null if there is none. */
  read(name: string): Promise<{ data: Uint8Array; version: string } | null>;
  /**
   * Stores an object if it still has `version`, or with null if there is none yet. It gives false if that is not so,
   * and true once the object is safe.
   */
  write(name: string, data: Uint8Array, version: string | null): Promise<boolean>;
  /** Deletes an object that is no longer needed. Without it, such objects stay. */
  remove?(name: string): Promise<unknown>;
}

/** An S3 bucket, a WebDAV folder, or any server that answers alike. */
export interface HttpStorageOptions {
  /** The folder in which the objects lie. A query is kept on every request. */
  url: string;
  /** Headers for every request, or a function that gives those for one. */
  headers?:
    | Record<string, string>
    | ((request: {
        method: string;
        url: string;
      }) => Record<string, string> | Promise<Record<string, string>>);
}

const SILENCE_MS = 10_000;

/** A storage for `config.recovery` that uses `GET`, `DELETE`, and `PUT` with `If-Match` or `If-None-Match`. */
export function httpStorage(options: HttpStorageOptions): RecoveryStorage {
  const [folder, given] = [parseUrl(options?.url, "url"), options.headers ?? {}];
  if (new URL(folder).username) throw badField("url", "a browser sends no URL with a password. Use headers.");
  if (typeof given !== "function" && !isRecord(given))
    throw badField("headers", "give an object, or a function that gives one.");

  /** No message shows the URL or a header, which may carry a token. */
  async function ask(
    method: string,
    name: string,
    refusals: number[],
    init: RequestInit = {},
  ): Promise<Response | null> {
    const target = new URL(folder);
    target.pathname = `${target.pathname.replace(/\/+$/, "")}/${name}`;
    const url = target.href;
    const headers = {
      ...(typeof given === "function" ? await given({ method, url }) : given),
      ...init.headers,
    };
    const response = await fetchPatiently(
      (signal) => fetch(url, { ...init, method, headers, signal, cache: "no-cache" }),
      { silenceMs: SILENCE_MS, uploadBytes: (init.body as Bytes | undefined)?.length },
    ).catch((error: Error) => {
      throw new Error(`${method} got no answer (${error.name}).`);
    });
    if (response.ok) return response;
    if (refusals.includes(response.status)) return null;
    throw new Error(`${method} was answered with status ${response.status}.`);
  }

  return {
    async read(name) {
      const response = await ask("GET", name, [404]);
      if (!response) return null;
      // A proxy that compresses marks the tag as weak, and only a strong one can match.
      const version = response.headers.get("ETag")?.replace(/^W\//, "");
      if (!version)
        throw new Error("GET gave no ETag. The server must send one, and expose it to this origin.");
      return { data: new Uint8Array(await response.arrayBuffer()), version };
    },
    async write(name, data, version) {
      const condition: HeadersInit = version === null ? { "If-None-Match": "*" } : { "If-Match": version };
      // S3 says 409 of two writes that cross, and 404 of a version of nothing.
      const refusals = version === null ? [409, 412] : [404, 409, 412];
      const headers = { "Content-Type": "application/octet-stream", ...condition };
      return !!(await ask("PUT", name, refusals, { body: data as Bytes, headers }));
    },
    remove: (name) => ask("DELETE", name, [404]),
  };
}
