/**
 * A record that the continuous backup follows gets a mark in the same write that changes it. So finding what is unsaved
 * costs the same however many records there are. `core/backup/progress.ts` has the two collections.
 */
import { encodeText } from "../values/bytes";

/** It lists the prefixes that are followed. A store without it gets no marks. */
export const FOLLOWED_KEY = "miden-hooks/recovery-followed/prefixes";

export function marksFor(
  rows: { key: string }[],
  followed: Uint8Array,
): { key: string; value: Uint8Array }[] {
  const { data: prefixes } = JSON.parse(new TextDecoder().decode(followed)) as { data: string[] };
  return rows
    .filter(({ key }) => prefixes.some((prefix) => key.startsWith(prefix)))
    .map(({ key }) => ({
      key: `miden-hooks/recovery-mark/${key}`,
      value: encodeText(JSON.stringify({ data: { token: Math.random() }, version: 1 })),
    }));
}
