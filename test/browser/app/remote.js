/** Lets a test run code in a browser that has no driver. It asks in short requests, since an open one keeps a page out of the Back cache. */
import { decode, encode } from "../support/wire";

const server = new URLSearchParams(location.search).get("remote");
const post = (body) => fetch(server, { method: "POST", body: encode(body) }).then((reply) => reply.text());

async function run({ id, code, argument }) {
  try {
    await post({ id, value: await (0, eval)(code)(argument) });
  } catch (error) {
    await post({ id, error: String(error) });
  }
}

export async function takeCommands() {
  // A page that comes back from the cache has the name that it left with.
  const page = String(Math.random());
  addEventListener("pageshow", ({ persisted }) => (window.wasKept = persisted));
  while (server) {
    const command = await post({ page }).catch(() => "");
    if (command) run(decode(command));
    else await new Promise((resolve) => setTimeout(resolve, 50));
  }
}
