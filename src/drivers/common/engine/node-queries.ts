/** What is asked of the chain beside the SDK's sync. */
import type { Chain, Network } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { chunks } from "../../../values/lists";
import type { Connection } from "../connection";
import { line, type NodeCalls } from "../line";
import { chainTip, rpcOf } from "../network/node";
import { take, toAccountId } from "../objects";

const IDS_PER_CALL = 100;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object is part of `Operations`
export function createQueries(connection: Connection) {
  const { node } = line();
  const rpcUrl = connection.target.rpcUrl ?? "";
  type Range = { afterBlock: number; tags: number[] };

  return {
    chainTip: () => chainTip(rpcUrl),
    chainState: (id: HexId) => node.commitmentOf(rpcUrl, id),
    includedSince: ({ id, after }: { id: HexId; after: number }) => node.includedSince(rpcUrl, id, after),
    headersIn: (block: number) => node.headersIn(rpcUrl, block),
    scanNotes: ({ afterBlock, tags }: Range) => node.scanNotes(rpcUrl, afterBlock, tags),
    fetchAccount: async (id: HexId) =>
      take(await rpcOf(rpcUrl).getAccountDetails(toAccountId(id)), (fetched) =>
        fetched.account()?.serialize(),
      ),

    async findNotes(ids: string[]): ReturnType<NodeCalls["findNotes"]> {
      const found = [];
      for (const some of chunks(ids, IDS_PER_CALL)) found.push(...(await node.findNotes(rpcUrl, some)));
      return found;
    },

    async findSpent({
      nullifiers,
      from,
    }: {
      nullifiers: string[];
      from: number;
    }): ReturnType<Chain["findSpent"]> {
      const tip = await chainTip(rpcUrl);
      return { spent: [...(await node.findSpent(rpcUrl, from, tip, nullifiers)).keys()], tip };
    },

    async spentIn({ nullifier, from }: { nullifier: string; from: number }): Promise<number | undefined> {
      return (await node.findSpent(rpcUrl, from, await chainTip(rpcUrl), [nullifier])).get(nullifier);
    },

    network: ({ name, args }: { name: keyof Network; args: unknown[] }): Promise<unknown> =>
      Reflect.apply(line().network!(connection)[name], undefined, args) as Promise<unknown>,
    findInSandbox: (digests: string[]) => connection.sandbox!.among(digests),
  };
}
