import { useAccountLabels, useAccounts, useCreateFaucet, useCreateWallet } from "miden-hooks";

/**
 * A story's accounts by role. A role is an account's label, so every tab and every backup has the same cast, and
 * `wallet` and `faucet` create an account only if nobody has yet.
 */
export function useCast<Role extends string>(story: string) {
  const { labels, isLoading } = useAccountLabels();
  const { accounts, isLoading: isListing } = useAccounts();
  const { createWallet } = useCreateWallet();
  const { createFaucet } = useCreateFaucet();
  const labelOf = (role: Role) => `${story}: ${role}`;
  const held = accounts.map((header) => header.id().toString());
  const cast: Partial<Record<Role, string>> = {};
  for (const [id, label] of labels)
    if (label.startsWith(`${story}: `) && held.includes(id))
      cast[label.slice(story.length + 2) as Role] ??= id;

  // ECDSA proves about seven times faster than the default, Falcon.
  const once = (role: Role) => ({ label: labelOf(role), reuse: true, authScheme: "ecdsa" }) as const;
  return {
    cast,
    isLoading: isLoading || isListing,
    labelOf,
    wallet: async (role: Role) => (await createWallet(once(role))).id().toString(),
    async faucet(role: Role, tokenSymbol: string, decimals: number, tokenName?: string) {
      const token = { tokenSymbol, tokenName, decimals, maxSupply: 10n ** 15n };
      return (await createFaucet({ ...once(role), ...token, storageMode: "public" })).id().toString();
    },
  };
}
