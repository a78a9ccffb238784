import { protocol } from "../../drivers";
import { knowSource } from "../../drivers/compiler";
import { parseChoice } from "../../values/arguments";
import type { CodecName, Decoded } from "../../values/codecs";
import { badField, show } from "../../values/errors";
import { sizeOf } from "../notes/codecs";
import type { Encodable } from "../notes/typed";
import { requireOneSource, type CodeOrPackage, type PackageInput } from "./packages";

/** A value slot's codec, or the same with its full name, or a map slot. The name defaults to `namespace::key`. */
export type SlotDefinition = CodecName | { value: CodecName; key?: CodecName; name?: string };

export interface ProcedureDefinition {
  /** The first argument is on top of the stack. */
  args?: readonly CodecName[];
  returns?: CodecName | readonly CodecName[];
}

/** A contract's code, slots and procedures, as `defineContract` gives them. */
export interface Contract<
  Storage extends Record<string, SlotDefinition> = Record<string, SlotDefinition>,
  Procedures extends Record<string, ProcedureDefinition> = Record<string, ProcedureDefinition>,
> {
  namespace: string;
  /** Empty for a package. */
  code: string;
  package?: PackageInput;
  storage: Storage;
  procedures: Procedures;
}

type Each<Names, Table extends Record<CodecName, unknown>, Unknown = never> = {
  -readonly [At in keyof Names]: Table[Names[At] & CodecName] | Unknown;
};
type ValueCodec<Slot> = Slot extends { value: infer Name extends CodecName } ? Name : Slot & CodecName;

/** The name of one of a contract's procedures. */
export type ProcedureName<C extends Contract> = keyof C["procedures"] & string;
export type SlotName<C extends Contract> = keyof C["storage"] & string;

/** `args` is required exactly when the procedure has some. */
export type ProcedureArgs<P, Unknown = never> = P extends {
  args: infer Names extends readonly [CodecName, ...CodecName[]];
}
  ? {
      /** The procedure's arguments, in the order of its definition. Leave it out if there are none. */
      args: Readonly<Each<Names, Encodable, Unknown>>;
    }
  : { args?: readonly [] };

/** What a procedure gives, decoded by its `returns`. */
export type ProcedureResult<P> = P extends { returns: infer Names }
  ? Names extends CodecName
    ? Decoded[Names]
    : Each<Names, Decoded>
  : null;

export type SlotKey<Slot, Unknown = never> = Slot extends { key: infer Name extends CodecName }
  ? {
      /** Which entry to read, if the slot is a map. */
      key: Encodable[Name] | Unknown;
    }
  : { key?: never };
/** A slot's value, decoded by its codec. */
export type SlotValue<Slot> = Decoded[ValueCodec<Slot>];

/** A contract's first values by slot, with `[key, value]` pairs for a map. */
export type InitialStorage<C extends Contract> = {
  [Name in SlotName<C>]?: C["storage"][Name] extends { key: infer Key extends CodecName }
    ? Iterable<readonly [Encodable[Key], Encodable[ValueCodec<C["storage"][Name]>]]>
    : Encodable[ValueCodec<C["storage"][Name]>];
};

export interface Slot {
  name: string;
  value: CodecName;
  key?: CodecName;
}

export function slotOf(contract: Contract, name: string): Slot {
  const slot = contract.storage[parseChoice(name, "slot", Object.keys(contract.storage))]!;
  return { name: `${contract.namespace}::${name}`, ...(typeof slot === "string" ? { value: slot } : slot) };
}

export function procedureOf(contract: Contract, name: string): ProcedureDefinition {
  return contract.procedures[parseChoice(name, "procedure", Object.keys(contract.procedures))]!;
}

function checkCodecs(names: readonly (CodecName | undefined)[], field: string): void {
  const [size, { stackDepth }] = [sizeOf(names, field), protocol.limits];
  if (size > stackDepth)
    throw badField(field, `${size} field elements do not fit on the ${stackDepth}-element stack.`);
}

/** Describes a contract. It compiles nothing, so it can run at module level and on a server. */
export function defineContract<
  const Storage extends Record<string, SlotDefinition> = Record<never, SlotDefinition>,
  const Procedures extends Record<string, ProcedureDefinition> = Record<never, ProcedureDefinition>,
>(
  definition: { namespace: string; storage?: Storage; procedures?: Procedures } & CodeOrPackage,
): Contract<Storage, Procedures> {
  requireOneSource(definition);
  const contract = {
    storage: {} as Storage,
    procedures: {} as Procedures,
    ...definition,
    code: definition.code ?? "",
  };
  if (!/^\w+(::\w+)*$/.test(contract.namespace ?? "")) {
    throw badField("namespace", `${show(contract.namespace)} is not a path such as my_app::counter.`);
  }
  for (const name of Object.keys(contract.storage)) {
    const { value, key = value } = slotOf(contract, name);
    checkCodecs([key, value], `storage.${name}`);
  }
  for (const [name, { args = [], returns = [] }] of Object.entries(contract.procedures)) {
    if (!/^\w+$/.test(name)) throw badField("procedures", `${show(name)} is not a procedure name.`);
    checkCodecs(args, `procedures.${name}.args`);
    checkCodecs([returns].flat(), `procedures.${name}.returns`);
  }
  knowSource(contract.code, contract.namespace);
  return contract;
}

export function sourceOfContract({
  code,
  package: compiled,
}: Contract): { code: string } | { package: PackageInput } {
  return compiled === undefined ? { code } : { package: compiled };
}
