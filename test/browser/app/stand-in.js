import { toProver } from "./provers";

let installing;

/** The stand-in for the extension, and its user. `answer` is what that user does, also after a reload: "approve", "decline" or "wait". */
export const standIn = {
  wallet: null,
  open: [],
  answer: (next) => sessionStorage.setItem("answer", next),
  /** Answers the prompts that are waiting. */
  decide: (isApproved) => standIn.open.splice(0).forEach((resolve) => resolve(isApproved)),
  install(options) {
    function onPrompt() {
      const answer = sessionStorage.getItem("answer") ?? "approve";
      return answer === "wait" ? new Promise((resolve) => standIn.open.push(resolve)) : answer === "approve";
    }
    installing ??= import("miden-hooks/testing").then(async ({ installStandInWallet }) => {
      const config = options.config && { ...options.config, prover: toProver(options.config.prover) };
      standIn.wallet = await installStandInWallet({ ...options, config, onPrompt });
    });
    return installing;
  },
  addAccount: () => standIn.wallet.addAccount({ authScheme: "ecdsa" }),
  switchAccount: (id) => standIn.wallet.switchAccount(id),
  misbehave: (mishap) => standIn.wallet.misbehave(mishap),
  /** An action of `miden-hooks/core`, as the user would take it on the wallet's own screen. */
  act: async (action, ...args) => (await import("miden-hooks/core"))[action](standIn.wallet.miden, ...args),
  /** What the wallet itself holds. */
  async balance(assetId) {
    const { getBalance } = await import("miden-hooks/core");
    return getBalance(standIn.wallet.miden, { accountId: standIn.wallet.accountId, assetId });
  },
};
