/** Undefined on a server, and where the browser blocks it. */
export function webStorage(): Storage | undefined {
  try {
    return globalThis.localStorage;
  } catch {
    return undefined;
  }
}

/** The keys that begin with `prefix`, without it. */
export function keysUnder(prefix: string): string[] {
  const storage = webStorage();
  return Array.from({ length: storage?.length ?? 0 }, (_, index) => storage?.key(index) ?? "")
    .filter((key) => key.startsWith(prefix))
    .map((key) => key.slice(prefix.length));
}
