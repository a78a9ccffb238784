import { useCast } from "../kit/cast";

export const useShopCast = () => useCast<"Coin" | "Shop" | "Buyer">("Shop");
