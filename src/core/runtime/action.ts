import { badField, show, type MidenErrorCode } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import type { Backend } from "./backend";
import type { Miden } from "./miden";

/** The frame of every action: wait until ready, and let nothing but a `MidenError` out. */
export async function act<T>(
  miden: Miden,
  work: (backend: Backend) => Promise<T> | T,
  fallback?: MidenErrorCode,
): Promise<T> {
  try {
    return await work(await miden.ready());
  } catch (error) {
    throw toMidenError(error, fallback);
  }
}

export function requireOptions(options: unknown): void {
  if (typeof options !== "object" || options === null)
    throw badField("options", `${show(options)} is not an object.`);
}
