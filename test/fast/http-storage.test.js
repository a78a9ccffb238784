import { expect, onTestFinished, test } from "vitest";
import { httpStorage } from "../../src/platform/http-storage";
import { listen } from "../browser/support/serve";

async function serve(answer) {
  const asked = [];
  const server = await listen((request, response) => (asked.push(request), answer(response)));
  onTestFinished(server.close);
  return { ...server, asked };
}

test("the query and the headers go with every request, and a weak tag is made strong", async () => {
  const { url, asked } = await serve((response) => response.writeHead(200, { etag: 'W/"7"' }).end("abc"));
  const storage = httpStorage({
    url: `${url}/user/?token=t`,
    headers: async ({ method }) => ({ "x-method": method }),
  });
  expect(await storage.read("name")).toEqual({ data: Uint8Array.of(97, 98, 99), version: '"7"' });
  await storage.write("name", new Uint8Array(1), '"7"');
  await storage.write("name", new Uint8Array(1), null);
  expect(asked).toMatchObject([
    { url: "/user/name?token=t", headers: { "x-method": "GET" } },
    { method: "PUT", headers: { "x-method": "PUT", "if-match": '"7"' } },
    { method: "PUT", headers: { "if-none-match": "*" } },
  ]);
});

test.each([200, 401, 403, 500])(
  "a reply with status %i and no ETag is no missing backup, and the error shows no token",
  async (status) => {
    const { url } = await serve((response) => response.writeHead(status).end("Sign in"));
    const { message } = await httpStorage({ url: `${url}?token=hush` })
      .read("name")
      .catch((error) => error);
    expect(message).toMatch(status === 200 ? /no ETag/ : `status ${status}`);
    expect(message).not.toMatch(/hush/);
  },
);

test.each([
  [{ url: "backups" }, "url"],
  [{ url: "https://user:hush@127.0.0.1" }, "url"],
  [{ url: "https://127.0.0.1", headers: "Bearer hush" }, "headers"],
  [undefined, "url"],
])("%j is refused", (options, field) =>
  expect(() => httpStorage(options)).toThrow(
    expect.objectContaining({ field, message: expect.not.stringMatching(/hush/) }),
  ),
);
