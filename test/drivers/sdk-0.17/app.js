export * from "./assembly.js";
export * from "./objects.js";
export * from "./packages.js";
export * from "./strangers-script.js";
export * from "./tables.js";

export const CALLS = {
  submit: "SubmitProvenTx",
  sync: "SyncChainMmr",
  sendNote: "SendNoteWithProof",
  block: "miden.node.v1.NodeService/GetBlockByNumber",
};
