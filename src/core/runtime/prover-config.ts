import type { CustomProver, Prover } from "../../driver";
import { parseDuration, parseUrl } from "../../values/arguments";
import { badField } from "../../values/errors";
import { isCustom } from "../../values/provers";

/** Where proofs are made: in the browser, by a network's prover, at a URL, or by the app's own. */
export type ProverTarget =
  | "local"
  | "localhost"
  | "devnet"
  | "testnet"
  | "mainnet"
  | (string & {})
  | { url: string; timeoutMs?: number | bigint }
  | CustomProver;

export interface ProverWithFallback {
  primary: ProverTarget;
  fallback?: ProverTarget;
  disableFallback?: () => boolean;
  onFallback?: () => void;
}

/** A prover, or one with a fallback. */
export type ProverConfig = ProverTarget | ProverWithFallback;

/** Other URLs for the networks' provers. */
export interface ProverUrls {
  devnet?: string;
  testnet?: string;
  mainnet?: string;
}

export interface ProverOptions {
  /**
   * Who makes the proofs. `docs/reference/provers.md` lists the choices.
   * @defaultValue `"local"`
   */
  prover?: ProverConfig;
  /** The URLs that the networks' names stand for in `prover`. */
  proverUrls?: ProverUrls;
  /**
   * How long a prover outside the browser may take.
   * @defaultValue `120000`
   */
  proverTimeoutMs?: number | bigint;
}

export interface Provers extends Omit<ProverWithFallback, "primary" | "fallback"> {
  primary: Prover;
  fallback?: Prover;
  isConfigured: boolean;
}

/** The SDK's own default cuts a Falcon proof off. */
const DEFAULT_TIMEOUT_MS = 120_000;

export function resolveProvers({ prover, proverUrls, proverTimeoutMs }: ProverOptions): Provers {
  const timeout = (own?: number | bigint): number =>
    parseDuration(own ?? proverTimeoutMs ?? DEFAULT_TIMEOUT_MS, "proverTimeoutMs");
  const resolve = (target: ProverTarget, field: string): Prover => {
    if (isCustom(target)) {
      const { name, inBrowser } = target;
      if (typeof name !== "string" || !name || typeof target.prove !== "function")
        throw badField(field, "it needs a name and a function prove.");
      return {
        name,
        inBrowser,
        timeoutMs: inBrowser ? undefined : timeout(),
        prove: (inputs, options) => target.prove(inputs, options),
        preload: () => target.preload?.(),
        warmUp: () => target.warmUp?.(),
      };
    }
    const { url, timeoutMs } = typeof target === "string" ? { url: target, timeoutMs: undefined } : target;
    const name = String(url).trim().toLowerCase();
    if (name === "local" || name === "localhost") return "local";
    const named =
      name === "devnet" || name === "testnet" || name === "mainnet"
        ? (proverUrls?.[name] ?? `https://tx-prover.${name}.miden.io`)
        : url;
    return { url: parseUrl(named, field, "local, mainnet, testnet, devnet"), timeoutMs: timeout(timeoutMs) };
  };
  if (!prover) return { primary: "local", isConfigured: false };
  if (typeof prover === "string" || !("primary" in prover))
    return { primary: resolve(prover, "prover"), isConfigured: true };
  return {
    ...prover,
    primary: resolve(prover.primary, "prover.primary"),
    fallback: prover.fallback ? resolve(prover.fallback, "prover.fallback") : undefined,
    isConfigured: true,
  };
}
