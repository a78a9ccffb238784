/** The coin flip's moves, on the newest note that the page shows. */
import { randomWord } from "miden-hooks";
import { calling, coinOf, offering, revealing, secretOf } from "../../../stories/flip/rules";

const take = (accountId, move) =>
  window.app.consume.consume({ accountId, notes: [move(window.app.flips.latest)] });
const ownSecret = ({ inputs }) => secretOf(window.app.seed.value, inputs.salt);

export const flipping = {
  async offer({ blocks, ...game }) {
    const { seed, flip, sync } = window.app;
    return flip.sendNote(offering(await seed.ensure(randomWord()), game, sync.syncHeight, blocks));
  },
  coin: () => coinOf(ownSecret(window.app.flips.latest)),
  call: ({ accountId, side }) => take(accountId, (note) => calling(note, side)),
  reveal: ({ accountId, secret }) => take(accountId, (note) => revealing(note, secret ?? ownSecret(note))),
  timeOut: ({ accountId }) => take(accountId, (note) => note),
};
