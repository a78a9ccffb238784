/** The items in order, in runs of at most `size`. */
export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}

export function idsOf<Id>(items: readonly { id: Id }[]): Id[] {
  return items.map(({ id }) => id);
}

/** The one of a block's transactions that has spent a note. */
export function spenderAmong<T extends { nullifiers: string[] }>(
  transactions: readonly T[] | undefined,
  nullifier: string,
): T | undefined {
  return transactions?.find(({ nullifiers }) => nullifiers.includes(nullifier));
}
