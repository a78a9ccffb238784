import { mine, resetSandbox } from "../../core/runtime/sandbox";
import { useBound } from "../action";

export interface UseSandboxResult {
  mine: (blocks?: number) => Promise<void>;
  reset: () => Promise<void>;
}

export function useSandbox(): UseSandboxResult {
  return { mine: useBound(mine), reset: useBound(resetSandbox) };
}
