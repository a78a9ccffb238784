import type { Account } from "@miden-sdk/miden-sdk";
import { sdk } from "./load";
import { take } from "./objects";

export interface FaucetFacts {
  symbol: string;
  decimals: number;
  maxSupply: bigint;
  supply: bigint;
}

/** Null for a faucet that is not built from the standard component. */
export function faucetFacts(account: Account): FaucetFacts | null {
  try {
    // `fromAccount` consumes its argument.
    const faucet = sdk().BasicFungibleFaucetComponent.fromAccount(
      sdk().Account.deserialize(account.serialize()),
    );
    return {
      symbol: faucet.symbol().toString(),
      decimals: faucet.decimals(),
      maxSupply: faucet.maxSupply().asInt(),
      supply: account.storage().getItem("miden::protocol::faucet::sysdata")?.toU64s()[3] ?? 0n,
    };
  } catch {
    return null;
  }
}

export function decodeFaucetFacts(account: Uint8Array): FaucetFacts | null {
  return take(sdk().Account.deserialize(account), faucetFacts);
}
