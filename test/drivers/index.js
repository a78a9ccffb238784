/** What the suites need of the installed SDK beyond the driver's interface. */
import { assemble } from "../../src/drivers/common/masm/diagnostics";
import { LINE } from "./app";
import * as old from "./sdk-0.13/kit";
import * as current from "./sdk-0.17/kit";
import { line } from "../../src/drivers/common/line";

export { loadSdk } from "../../src/drivers/common/load";
export { isChainKey } from "../../src/drivers/common/sandbox-chain";
export * from "./app";
export { serveTransport } from "./transport-server";

const kit = LINE === "0.13" ? old : current;
export const storedStates = ({ db }, id) => line().tables.readStates(db, id);
export const { addStates, askedTagLength, brokenIds, digestIn, factsOf, idFrom, remoteTransport } = kit;

const refuse = () => {
  throw new Error("syntax error");
};
const ASSEMBLY = [
  ...["begin ", "end ", "proc a ", "pub ", "@note_script ", "if.true ", "repeat.9 ", "repeat.", "exec.a "],
  ...["const A = ", "A+", "use ", "::", "(", "]", '"', '\\"', "#", "\n", "é", "push.1 "],
];

/** The driver's readers of Assembly, each with the pieces that its input is made of. */
export const ASSEMBLY_PARSERS = {
  "Assembly that is checked": [(text) => assemble(text, "script", "code", refuse), ASSEMBLY],
  "Assembly that is rewritten": [kit.rewrite, ASSEMBLY],
};

/** What each line has stored, in `test/fixtures/`. */
export const FIXTURES = {
  0.13: {
    backup: "backup-v1.json",
    account: "account-v1.txt",
    note: "note-v1.txt",
    claim: "claim-v1.json",
    vault: "vault-v1.json",
    shop: "shop-v1.json",
    recovery: "recovery-v1.json",
  },
  0.17: {
    backup: "0.17/backup-v1.json",
    account: "0.17/account-v1.txt",
    note: "0.17/note-v2.txt",
    claim: "0.17/claim-v1.json",
    vault: "0.17/vault-v1.json",
    shop: "0.17/shop-v1.json",
    recovery: "0.17/recovery-v1.json",
  },
};
