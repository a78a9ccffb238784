import type { CodeBuilder, TransactionScript } from "@miden-sdk/miden-sdk";
import type { ForeignCall, Source } from "../../driver";
import type { HexId } from "../../values/account-id";
import type { Connection } from "../common/connection";
import type { Program } from "../common/line";
import { sdk } from "../common/load";
import { holding, take, toAccountId } from "../common/objects";
import { toForeignAccounts } from "../common/requests";

export async function execute(
  connection: Connection,
  { accountId, foreignAccounts }: { accountId: HexId; foreignAccounts: ForeignCall[] },
  script: TransactionScript,
  advice = new (sdk().AdviceInputs)(),
): Promise<bigint[]> {
  const stack = await connection.withChain((client) =>
    client.executeProgram(toAccountId(accountId), script, advice, toForeignAccounts(foreignAccounts)),
  );
  return take(stack, () =>
    Array.from({ length: stack.length() }, (_, at) => take(stack.get(at), (felt) => felt.asInt())),
  );
}

/** The page has compiled the same source before, and has reported its faults. */
function compile(builder: CodeBuilder, source: Source): TransactionScript {
  const { Package, TransactionScript } = sdk();
  if ("package" in source)
    return take(Package.deserialize(source.package), (parsed) => TransactionScript.fromPackage(parsed));
  for (const library of source.libraries ?? []) {
    const built =
      "package" in library
        ? take(Package.deserialize(library.package), (parsed) => parsed.asLibrary())
        : builder.buildLibrary(library.namespace, library.code);
    take(built, () => builder[library.isStatic ? "linkStaticLibrary" : "linkDynamicLibrary"](built));
  }
  return builder.compileTxScript(source.code);
}

export async function runProgram(connection: Connection, program: Program): Promise<bigint[]> {
  const builder = await connection.withStore((client) => client.createCodeBuilder());
  return holding(
    take(builder, () => compile(builder, program.source)),
    (script) => execute(connection, program, script),
  );
}
