import type { AccountRef } from "../../driver";
import { parseAmountOrZero, type Amount } from "../../values/amounts";
import { negated, totalOf, type Asset } from "../../values/assets";
import { ANYTHING, findBreach, type Allowance, type Effects, type Proposal } from "../../values/effects";
import { badField, failure, show, type MidenError } from "../../values/errors";
import type { Backend } from "../runtime/backend";

/** An entry of `maxOut`. */
export interface AssetLimit {
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** In base units. It may be 0. */
  amount: Amount;
}

/** What an action says of its transaction. The real execution is held to it before anyone signs or proves. */
export interface Bounds {
  allowed: Allowance;
  /** What only goes from one note into the next, as the rest of an order does. It is no part of `maxOut`. */
  passesOn?: Asset[];
  /** Whether it runs scripts that someone else wrote. Those get a time limit, and may not ask for a signature. */
  runsForeignCode?: boolean;
  /** The most VM cycles that its notes may take, which bounds the time of its proof. */
  maxNoteCycles?: number;
}

/** The caller's limit as an allowance. An asset that it does not list may not leave at all. */
export function parseMaxOut(backend: Backend, maxOut: unknown): Allowance {
  if (maxOut === undefined) return ANYTHING;
  if (!Array.isArray(maxOut))
    throw badField("maxOut", `${show(maxOut)} is not an array of { assetId, amount }.`);
  const out: Asset[] = [];
  for (const [index, limit] of (maxOut as (Partial<AssetLimit> | null)[]).entries()) {
    const field = `maxOut[${index}]`;
    const assetId = backend.faucetId(limit?.assetId, `${field}.assetId`);
    if (out.some((other) => other.assetId === assetId))
      throw badField(`${field}.assetId`, `${assetId} is listed twice.`);
    out.push({ assetId, amount: parseAmountOrZero(limit?.amount, `${field}.amount`) });
  }
  return { ...ANYTHING, out, nonFungiblesOut: 0 };
}

/** The action's bounds and the caller's limit, for one execution. */
export class Guard {
  constructor(
    readonly bounds: Bounds,
    private readonly limit: Allowance = ANYTHING,
  ) {}

  /** Before an external signer is asked. */
  checkProposal({ effects, isFinal }: Proposal): void {
    if (this.bounds.runsForeignCode && !isFinal)
      throw breach("ask for a signature in the middle of a note's script");
    this.check(effects);
  }

  /** Before any prover sees the transaction. */
  checkOutcome(effects: Effects, noteCycles: number): void {
    this.check(effects);
    const { maxNoteCycles = Infinity } = this.bounds;
    if (noteCycles <= maxNoteCycles) return;
    throw failure(
      "TRANSACTION_TOO_LARGE",
      `The notes' scripts take ${noteCycles} cycles, and at most ${maxNoteCycles} are proved unasked. Call consume to take them all the same.`,
    );
  }

  private check(effects: Effects): void {
    const unplanned = findBreach(effects, this.bounds.allowed);
    if (unplanned) throw breach(unplanned);
    const unwanted = findBreach(
      { ...effects, out: totalOf([...effects.out, ...negated(this.bounds.passesOn ?? [])]) },
      this.limit,
    );
    if (unwanted)
      throw badField("maxOut", `the transaction would ${unwanted}. It was not sent.`, "UNEXPECTED_EFFECT");
  }
}

function breach(what: string): MidenError {
  return failure("UNEXPECTED_EFFECT", `The transaction would ${what}. It was not sent.`);
}
