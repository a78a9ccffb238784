import { badField, show, type MidenErrorCode } from "../../values/errors";
import type { Backend, Host } from "./backend";
import { toMidenError } from "./errors";
import type { Miden } from "./miden";

/** Every `Miden` is made by this library, and has more than its public type shows. */
export function hostOf(miden: Miden): Host {
  return miden as Host;
}

/** The frame of every action: wait until ready, and let nothing but a `MidenError` out. */
export async function act<T>(
  miden: Miden,
  work: (backend: Backend) => Promise<T> | T,
  fallback?: MidenErrorCode,
): Promise<T> {
  try {
    return await work(await hostOf(miden).ready());
  } catch (error) {
    throw toMidenError(error, fallback);
  }
}

export function requireOptions(options: unknown): void {
  if (typeof options !== "object" || options === null)
    throw badField("options", `${show(options)} is not an object.`);
}
