import { randomWord } from "../../../values/words";
import { wrapProgram } from "./wrap";

const SCRATCH = 4_000_000_000;
const STACK_DEPTH = 16;

export interface ViewScript {
  source: string;
  /** Advice-map entries that the new source needs. */
  advice: [key: bigint[], values: bigint[]][];
  /** The stack, top first, if this failure is the one that it ends with. Otherwise null. */
  read(failureMessage: string): bigint[] | null;
}

/**
 * The SDK cannot run a script without a transaction, but one of its errors prints a list of field elements:
 * the one for an advice-map key that is inserted twice. So the script is made to end by inserting its stack
 * under a random key, twice. Execution stops there, before authentication. A script's own failure cannot be
 * mistaken for this one, because the script does not know the key.
 *
 * A request cannot carry an advice stack either, so `adviceStack` travels in the map and the script unpacks it first.
 */
export function viewScript(source: string, adviceStack: bigint[] = []): ViewScript {
  const [key, stackKey] = [randomWord(), randomWord()];
  const insert = (count: number): string =>
    `push.${SCRATCH + count}.${SCRATCH} push.${key.join(".")} adv.insert_mem dropw drop drop`;
  const save = Array.from({ length: STACK_DEPTH }, (_, index) => `mem_store.${SCRATCH + index}`).join(" ");
  const unpack = adviceStack.length > 0 ? `push.${stackKey.join(".")} adv.push_mapval dropw` : "";
  const result = new RegExp(
    String.raw`MapKeyAlreadyPresent \{ key: Word\(\[${key.join(", ")}\]\), prev_values: \[([\d, ]+)\]`,
  );
  return {
    source: wrapProgram(source, unpack, `${save} ${insert(STACK_DEPTH)} ${insert(1)}`),
    advice: unpack ? [[stackKey, adviceStack]] : [],
    read: (message) => result.exec(message)?.[1]?.split(", ").map(BigInt) ?? null,
  };
}
