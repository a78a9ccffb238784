import { useCast } from "../kit/cast";

export const BUYERS = ["Café", "Grocer"] as const;

export interface Pair {
  offeredFaucetId: string;
  requestedFaucetId: string;
}

export const useMarketCast = () =>
  useCast<(typeof BUYERS)[number] | "Grower" | "Bank" | "Tea" | "Coin">("Market");
