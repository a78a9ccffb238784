import { createContext, useCallback, useContext, useEffect, useMemo, useRef, useState } from "react";
import type { Dispatch, ReactElement, ReactNode, SetStateAction } from "react";
import { parseChoice } from "../values/arguments";
import { ignore } from "../values/async";
import { SignerContext, useSigner, type SignerContextValue } from "./SignerContext";
import { useLatest } from "./context";

/** The registered signers, of which one at a time is active. */
export interface MultiSignerContextValue {
  /** Every signer that has a `SignerSlot`. */
  signers: SignerContextValue[];
  /** The one that the provider uses, or null. */
  activeSigner: SignerContextValue | null;
  /**
   * Switches to the signer with this name. The old one stays active until this one has connected, and is then
   * disconnected.
   */
  connectSigner: (name: string) => Promise<void>;
  /** Disconnects the active signer. */
  disconnectSigner: () => Promise<void>;
}

const MultiSignerContext = /* @__PURE__ */ createContext<MultiSignerContextValue | null>(null);
const RegistryContext = /* @__PURE__ */ createContext<Dispatch<SetStateAction<SignerContextValue[]>> | null>(
  null,
);

/**
 * Lets the user choose among several signers, and hands the chosen one to the `MidenProvider` below it.
 *
 * Put a `SignerSlot` inside each signer's provider to offer it, and switch with {@link useMultiSigner}.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * import type { MidenConfig, SignerContextValue } from "miden-hooks";
 * import type { ReactNode } from "react";
 *
 * type Props = {
 *   signers: SignerContextValue[];
 *   config: MidenConfig;
 *   children: ReactNode;
 * };
 *
 * export function Root(props: Props) {
 *   return (
 *     <MultiSignerProvider>
 *       {props.signers.map((signer) => (
 *         <SignerContext.Provider key={signer.name} value={signer}>
 *           <SignerSlot />
 *         </SignerContext.Provider>
 *       ))}
 *       <MidenProvider config={props.config}>{props.children}</MidenProvider>
 *     </MultiSignerProvider>
 *   );
 * }
 * ```
 */
export function MultiSignerProvider({
  children,
}: {
  /** The signers, each around a `SignerSlot`, and then the `MidenProvider`. */
  children?: ReactNode;
}): ReactElement {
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
 * Lists the signers of a {@link MultiSignerProvider}, and switches between them.
 *
 * It gives null outside one. Calls for one signer that overlap share one attempt.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * export function Signers() {
 *   const multi = useMultiSigner();
 *   return multi?.signers.map(({ name }) => (
 *     <button key={name} onClick={() => multi.connectSigner(name)}>
 *       {name} {name === multi.activeSigner?.name && "(in use)"}
 *     </button>
 *   ));
 * }
 * ```
 */
export function useMultiSigner(): MultiSignerContextValue | null {
  return useContext(MultiSignerContext);
}
