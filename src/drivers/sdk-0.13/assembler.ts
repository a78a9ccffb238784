import { badField, failure, messageOf } from "../../values/errors";
import type { Assembler } from "../common/assembler";
import { explain } from "../common/errors";
import { assemble } from "../common/masm/diagnostics";
import { sourceOf } from "../common/scripts";
import { CLAIM_SCRIPT } from "./masm/claim";
import { lowerNoteScript } from "./masm/lower";
import { viewScript } from "./masm/view";

export default {
  claimScript: CLAIM_SCRIPT,
  packages: { version: "3.0.0", scriptsAre: "program" },
  createBuilder: async ({ builder }) => builder.createCodeBuilder(),
  txScript: (builder, code) => assemble(code, "script", "code", () => builder.compileTxScript(code)),
  noteScript(builder, code) {
    const program = lowerNoteScript(code);
    return assemble(code, "script", "code", () => builder.compileNoteScript(program));
  },
  componentSource: (code) => code,
  procedureHash: (component, name) => component.getProcedureHash(`nofile::${name}`),
  async view({ executor }, script, { foreignAccounts, advice, signal, ...execution }) {
    if ("mappedValues" in advice) {
      const reason = "this SDK cannot list an AdviceInputs object's map. Pass { map, stack } as plain data.";
      throw badField("adviceInputs", reason, "UNSUPPORTED");
    }
    const source = sourceOf(script);
    const viewing = viewScript(source.code, advice.stack);
    const adviceMap = [...advice.map, ...viewing.advice];
    const { bytes } = await executor.build(
      { script: async () => source.compile(viewing.source), foreignAccounts, adviceMap },
      null,
    );
    try {
      await executor.simulate({ ...execution, request: bytes }, signal);
    } catch (error) {
      const stack = viewing.read(messageOf(error));
      if (stack) return stack;
      throw explain(error, "EXECUTION_FAILED");
    }
    throw failure("EXECUTION_FAILED", "The script ended without reporting its stack.");
  },
} satisfies Assembler;
