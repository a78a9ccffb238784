import { useCast } from "../kit/cast";

export const NAMES = ["Everyday", "Savings"] as const;
export type Name = (typeof NAMES)[number];

export const useWalletCast = () => useCast<Name | "Faucet" | "Trader" | "Gems">("Wallet");
