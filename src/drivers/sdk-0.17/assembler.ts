import type { Source } from "../../driver";
import type { Assembler } from "../common/assembler";
import { explain } from "../common/errors";
import { SCRIPT_LIMIT_MS } from "../common/executor";
import { learnDefined, withPlaces } from "../common/masm/assertions";
import { assemble } from "../common/masm/diagnostics";
import { normalizeSource } from "../common/masm/tokens";
import { plainSources, sourceOf } from "../common/scripts";
import { CLAIM_SCRIPT } from "./masm/claim";
import { DEPLOYMENT_SCRIPT } from "./masm/deployment";
import { raiseComponent, raiseScript, withAdvice } from "./masm/raise";
import { execute } from "./programs";

const view: Assembler["view"] = async ({ connection, engine }, script, { advice, signal, ...call }) => {
  if ("mappedValues" in advice) return execute(connection, call, script, advice);
  const hasAdvice = advice.map.length + advice.stack.length > 0;
  const plain = plainSources.get(script);
  const isPlain = plain && call.foreignAccounts.every(({ storage }) => Array.isArray(storage));
  const { code, compile } =
    hasAdvice || (plain && "code" in plain) ? sourceOf(script) : { code: "", compile: null };
  const advised = hasAdvice ? withAdvice(code, advice.map, advice.stack) : code;
  // What cannot go to the worker runs on the page.
  if (!isPlain) return execute(connection, call, hasAdvice ? compile!(advised) : script);
  const source: Source =
    "package" in plain
      ? plain
      : {
          code: advised,
          libraries: plain.libraries?.map((each) =>
            "code" in each ? { ...each, code: withPlaces(normalizeSource(each.code), each.namespace) } : each,
          ),
        };
  return engine.run("view", { ...call, source }, undefined, SCRIPT_LIMIT_MS, signal);
};

export default {
  claimScript: CLAIM_SCRIPT,
  deploymentScript: DEPLOYMENT_SCRIPT,
  packages: { version: "7.0.0", scriptsAre: "library" },
  createBuilder: ({ builder }) => builder.createCodeBuilder(),
  txScript(builder, source) {
    const raised = raiseScript(source, "transaction_script");
    return assemble(source, "script", "code", () => builder.compileTxScript(raised.code), raised);
  },
  noteScript(builder, source) {
    const raised = raiseScript(source, "note_script");
    return assemble(source, "script", "code", () => builder.compileNoteScript(raised.code), raised);
  },
  componentSource: raiseComponent,
  procedureHash(component, name) {
    const hash = component.getProcedureHash(name);
    if (component.getProcedures().some(({ digest }) => digest.toHex() === hash)) return hash;
    throw new Error("It is not marked @account_procedure.");
  },
  view: (...call) =>
    view(...call).catch((error: unknown) => {
      learnDefined();
      throw explain(error, "EXECUTION_FAILED");
    }),
} satisfies Assembler;
