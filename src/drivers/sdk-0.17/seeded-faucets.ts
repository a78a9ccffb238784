/** The SDK draws a faucet's key and id at random. For `config.seed`, one that it has made is given those of the seed. */
import type { Account } from "@miden-sdk/miden-sdk";
import type { FaucetRecipe } from "../../driver";
import { bytesField, decodeMessage, varintField } from "../../platform/grpc";
import { concatBytes, fromHex, toHex, toLittleEndian } from "../../values/bytes";
import { idFromFelts, idToFelts } from "../common/codecs";
import type { Draft } from "../common/line";
import { sdk } from "../common/load";
import { fromWord, hexOf, take, toWord } from "../common/objects";
import { fileWith } from "./account-files";
import { hash } from "./hashing";
import { describeId } from "./ids";
import { accountField, feltField, wordField } from "./messages";

/** The fields of `Account`. */
const [ID, NONCE, CONTENTS, SEED] = [2, 3, [4, 5, 6], 7];
/** An id's version and flags. */
const KIND = 0x3fn;

/** How many this thread has made, by seed. */
const counts = new Map<string, number>();

/** `message` is the account as a file has it. */
export async function reseed(
  { account, keys: [drawn] }: Draft,
  message: Uint8Array,
  recipe: FaucetRecipe,
  seed: Uint8Array,
): Promise<Draft> {
  const count = counts.get(toHex(seed)) ?? 0;
  counts.set(toHex(seed), count + 1);
  const own = new Uint8Array(
    await crypto.subtle.digest("SHA-256", concatBytes(seed, toLittleEndian(count, 4))),
  );
  const key = sdk().AuthSecretKey[recipe.authScheme === 1 ? "ecdsaWithRNG" : "rpoFalconWithRNG"](own);
  const [before, after] = [drawn!, key].map((each) => each.publicKey().toCommitment());
  const fields = decodeMessage(
    fromHex(toHex(message).replace(before!.toHex().slice(2), after!.toHex().slice(2))),
  );
  const accountWith = (...parts: Uint8Array[]): Account => {
    const contents = CONTENTS.flatMap((field) => fields(field).map((value) => bytesField(field, value)));
    return sdk()
      .AccountFile.deserialize(fileWith(concatBytes(varintField(1, 1), ...parts, ...contents), []))
      .account();
  };

  // The SDK checks an id against the storage only while the account is new.
  const used = accountWith(accountField(ID, hexOf(account.id())), feltField(NONCE, 1n));
  const commitments = [used.code().commitment(), used.storage().commitment()].flatMap(fromWord);
  const [wanted] = idToFelts(hexOf(account.id()));
  for (let word = fromWord(after!); ;) {
    const digest = take(hash([...word, ...commitments, 0n, 0n, 0n, 0n]), fromWord);
    const id =
      (digest[1] & KIND) === (wanted & KIND) && idFromFelts(describeId, digest[1], digest[0] & ~0xffn);
    if (id)
      return {
        account: accountWith(
          accountField(ID, id),
          feltField(NONCE, 0n),
          wordField(SEED, toWord(word).toHex()),
        ),
        keys: [key],
      };
    word = digest;
  }
}
