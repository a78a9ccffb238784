import { createContext, useCallback, useContext, useEffect, useMemo, useRef, useState } from "react";
import type { Dispatch, ReactElement, ReactNode, SetStateAction } from "react";
import { parseChoice } from "../values/arguments";
import { ignore } from "../values/async";
import { SignerContext, useSigner, type SignerContextValue } from "./SignerContext";
import { useLatest } from "./context";

/** The registered signers, of which one at a time is active. */
export interface MultiSignerContextValue {
  signers: SignerContextValue[];
  activeSigner: SignerContextValue | null;
  /** The old signer stays active until this one has connected. */
  connectSigner: (name: string) => Promise<void>;
  disconnectSigner: () => Promise<void>;
}

const MultiSignerContext = /* @__PURE__ */ createContext<MultiSignerContextValue | null>(null);
const RegistryContext = /* @__PURE__ */ createContext<Dispatch<SetStateAction<SignerContextValue[]>> | null>(
  null,
);

/** Hands the chosen one of several signers to the `MidenProvider` below it. */
export function MultiSignerProvider({ children }: { children?: ReactNode }): ReactElement {
  const [signers, setSigners] = useState<SignerContextValue[]>([]);
  const [choice, setChoice] = useState<{ name: string; isActive: boolean } | null>(null);
  const chosen = signers.find(({ name }) => name === choice?.name) ?? null;
  const activeSigner = choice?.isActive ? chosen : null;
  const latest = useLatest({ signers, activeSigner });
  const lastRequest = useRef(0);
  /** By signer. A second `connect` may succeed at once while the first is still open. */
  const [attempts] = useState(() => new Map<string, Promise<void>>());

  const connectSigner = useCallback(
    async (name: string): Promise<void> => {
      const { signers: known } = latest.current;
      parseChoice(
        name,
        "name",
        known.map((signer) => signer.name),
      );
      const request = ++lastRequest.current;
      // The old signer stays active until the new one has connected, and so stays if it does not.
      const connect = async (): Promise<void> => known.find((signer) => signer.name === name)?.connect();
      if (!attempts.has(name))
        attempts.set(
          name,
          connect().finally(() => attempts.delete(name)),
        );
      await attempts.get(name);
      if (request !== lastRequest.current) return;
      const previous = latest.current.activeSigner;
      setChoice({ name, isActive: true });
      if (previous && previous.name !== name) await previous.disconnect().catch(ignore);
    },
    [latest, attempts],
  );
  const disconnectSigner = useCallback(async (): Promise<void> => {
    lastRequest.current++;
    const previous = latest.current.activeSigner;
    setChoice((current) => current && { ...current, isActive: false });
    await previous?.disconnect();
  }, [latest]);

  const value = useMemo(
    () => ({ signers, activeSigner, connectSigner, disconnectSigner }),
    [signers, activeSigner, connectSigner, disconnectSigner],
  );
  // After a disconnect the provider keeps the last signer's store open for reading.
  const provided = useMemo(
    () => activeSigner ?? (chosen && { ...chosen, isConnected: false }),
    [activeSigner, chosen],
  );
  return (
    <RegistryContext.Provider value={setSigners}>
      <MultiSignerContext.Provider value={value}>
        <SignerContext.Provider value={provided}>{children}</SignerContext.Provider>
      </MultiSignerContext.Provider>
    </RegistryContext.Provider>
  );
}

/** Registers the nearest `SignerContext` with the `MultiSignerProvider` above it. */
export function SignerSlot(): null {
  const signer = useSigner();
  const setSigners = useContext(RegistryContext);
  const name = signer?.name;
  useEffect(() => {
    if (!signer) return;
    setSigners?.((signers) => {
      const index = signers.findIndex((known) => known.name === signer.name);
      return index < 0
        ? [...signers, signer]
        : signers[index] === signer
          ? signers
          : signers.with(index, signer);
    });
  }, [setSigners, signer]);
  useEffect(
    () => () => setSigners?.((signers) => signers.filter((known) => known.name !== name)),
    [setSigners, name],
  );
  return null;
}

/**
 * Lists the registered signers and switches between them. Null outside a `MultiSignerProvider`.
 *
 * @example
 * const multi = useMultiSigner();
 * await multi?.connectSigner("Miden Wallet");
 */
export function useMultiSigner(): MultiSignerContextValue | null {
  return useContext(MultiSignerContext);
}
