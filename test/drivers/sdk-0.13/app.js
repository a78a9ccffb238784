export * from "./assembly.js";
export * from "./objects.js";
export * from "./packages.js";
export * from "./strangers-script.js";
export * from "./tables.js";

/** The names of the node's and the transport's calls, where they differ between lines. */
export const CALLS = {
  submit: "SubmitProvenTransaction",
  sync: "SyncState",
  sendNote: "SendNote",
  block: "rpc.Api/GetBlockByNumber",
};
