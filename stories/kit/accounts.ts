import { createMidenStorage, useAccounts, useCreateFaucet, useCreateWallet } from "miden-hooks";
import { useState } from "react";
import { useChain } from "./Stage";

/** A story's accounts by role. The roles are kept in localStorage; an account that the store lacks is left out. */
export function useCast<Role extends string>(story: string) {
  const storage = createMidenStorage(`stories:${useChain()}`);
  const [saved, setSaved] = useState(() => storage.get<Record<string, string>>(story) ?? {});
  const { accounts, isLoading } = useAccounts();
  const { createWallet } = useCreateWallet();
  const { createFaucet } = useCreateFaucet();
  const held = accounts.map((header) => header.id().toString());
  const cast = Object.fromEntries(Object.entries(saved).filter(([, id]) => held.includes(id)));

  const assign = (role: Role, id: string): string => {
    const next = { ...storage.get<Record<string, string>>(story), [role]: id };
    storage.set(story, next);
    setSaved(next);
    return id;
  };
  return {
    isLoading,
    cast: cast as Partial<Record<Role, string>>,
    assign,
    // ECDSA proves about seven times faster than the default, Falcon.
    addWallet: async (role: Role) =>
      assign(role, (await createWallet({ authScheme: "ecdsa" })).id().toString()),
    async addFaucet(role: Role, tokenSymbol: string, decimals: number) {
      const faucet = await createFaucet({
        tokenSymbol,
        decimals,
        maxSupply: 10n ** 12n,
        storageMode: "public",
        authScheme: "ecdsa",
      });
      return assign(role, faucet.id().toString());
    },
  };
}
