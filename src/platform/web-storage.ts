/** Undefined on a server, and where the browser blocks it. */
export function webStorage(): Storage | undefined {
  try {
    return globalThis.localStorage;
  } catch {
    return undefined;
  }
}
