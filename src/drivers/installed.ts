/** Which SDK the app has installed. */
import type * as Module from "@miden-sdk/miden-sdk";
import { removeDatabase, OWN_DATABASE_PREFIX } from "../platform/database";
import { ignore, sleep } from "../values/async";
import { failure } from "../values/errors";

export type Sdk = typeof Module;

/** The bundlers' plugins write the version in here, so that a driver need not wait for the SDK. */
export function declaredVersion(): string | undefined {
  try {
    return process.env.MIDEN_SDK_VERSION;
  } catch {
    return undefined;
  }
}

function hasStarted(module: Sdk): boolean {
  try {
    new module.Felt(0n).free();
    return !!module.WebClient;
  } catch {
    return false;
  }
}

async function importStarted(): Promise<Sdk> {
  const module = await import("@miden-sdk/miden-sdk");
  // While another import of it is under way, WebKit resolves this one before the WASM has loaded (its bug 242740).
  while (!hasStarted(module)) await sleep(25);
  return module;
}

let loading: Promise<Sdk> | undefined;

/** Importing the SDK awaits its WASM, so a static import would hold up first paint and break server rendering. */
export function importSdk(): Promise<Sdk> {
  return (loading ??= importStarted().catch((cause: unknown) => {
    loading = undefined;
    throw failure(
      "SDK_LOAD_FAILED",
      "The Miden SDK did not load. Check the connection and reload the page. With Vite, add miden() from miden-hooks/vite.",
      cause,
    );
  }));
}

/** An SDK exports no version, but after 0.13 it can make an empty store without a node, and stamps that with it. */
export async function askVersion(): Promise<string> {
  const dump = Reflect.get(await importSdk(), "exportStore") as
    ((name: string) => Promise<string>) | undefined;
  if (!dump) return "0.13.3";
  const name = `${OWN_DATABASE_PREFIX}version:${crypto.randomUUID()}`;
  const { settings } = JSON.parse(await dump(name).finally(() => removeDatabase(name).catch(ignore))) as {
    settings?: { key: string; value: { data?: string } }[];
  };
  return (
    atob(settings?.find(({ key }) => key === "clientVersion")?.value.data ?? "") || "of an unknown version"
  );
}
