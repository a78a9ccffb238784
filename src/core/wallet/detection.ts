import { parseDuration } from "../../values/arguments";
import { withTimeout } from "../../values/async";
import { failure, inShort } from "../../values/errors";

/** The part of a wallet adapter that tells whether its extension is installed. */
export interface WalletAdapterLike {
  readyState: string;
  on(event: "readyStateChange", listener: (state: string) => void): unknown;
  off(event: "readyStateChange", listener: (state: string) => void): unknown;
}

/** Resolves once the adapter has found its browser extension. */
export async function waitForWalletDetection(
  adapter: WalletAdapterLike,
  timeoutMs: number = 5000,
): Promise<void> {
  const delay = parseDuration(timeoutMs, "timeoutMs");
  if (adapter.readyState === "Installed") return;
  let listener!: (state: string) => void;
  const detected = new Promise<void>((resolve) => {
    listener = (state) => {
      if (state === "Installed" || adapter.readyState === "Installed") resolve();
    };
  });
  adapter.on("readyStateChange", listener);
  try {
    await withTimeout(detected, delay, () =>
      inShort(
        "No wallet was found. Is its extension installed?",
        failure("TIMEOUT", `No wallet was found within ${delay} ms. Is its extension installed?`),
      ),
    );
  } finally {
    adapter.off("readyStateChange", listener);
  }
}
