/**
 * The SDK asks for a foreign account without its assets, and then takes its vault to be empty. The kernel refuses that
 * account as soon as it holds anything, which on a chain with fees is always.
 */
import { bytesField, decodeMessage } from "../../../platform/grpc";
import { concatBytes, type Bytes } from "../../../values/bytes";

const DETAILS = 3;
const KNOWN_VAULT = 2;

/** Makes a `GetAccount` request for details ask for the assets too. Null if it needs no change. */
export function askingForVault(request: Uint8Array): Bytes | null {
  const [details] = decodeMessage(request)(DETAILS);
  if (!details || decodeMessage(details)(KNOWN_VAULT).length > 0) return null;
  // Protobuf merges a message that is given twice, and no vault has the zero commitment.
  return concatBytes(request, bytesField(DETAILS, bytesField(KNOWN_VAULT)));
}
