import { fromHex } from "../../values/bytes";
import { hashJson } from "../../values/json";
import type { Backend } from "./backend";

/** The four bytes by which a claim's code and a payment request tell their chain. */
export async function chainMark({ chain }: Backend): Promise<Uint8Array> {
  return fromHex(await hashJson(chain.facts.genesis)).slice(0, 4);
}
