import { failure } from "../../../values/errors";

/** Fails by name when the SDK is not built as the code in this folder takes it to be. */
export function assume(holds: unknown, assumption: string): asserts holds {
  if (!holds) {
    throw failure(
      "VERSION_MISMATCH",
      `miden-hooks expects that ${assumption}, which is not so in the installed @miden-sdk/miden-sdk. Install the version that it names as its peer.`,
    );
  }
}
