import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { defineConfig } from "vitepress";
import { masm } from "./masm.js";

/** An index page's lists of links, under their headings. */
function sections(path, collapsed) {
  const [, ...parts] = readFileSync(new URL(`../${path}`, import.meta.url), "utf8").split(/^## /m);
  return parts.map((part) => ({
    text: part.split("\n")[0],
    collapsed,
    items: [...part.matchAll(/^- \[`?(.*?)`?\]\((.*?)\)/gm)].map(([, text, target]) => {
      const page = posix.join(posix.dirname(path), target);
      const isIndex = page.endsWith("README.md");
      const link = `/${page.replace(/(README)?\.md$/, "")}`;
      return { text, link, ...(isIndex && { collapsed: false, items: sections(page, true) }) };
    }),
  }));
}

/** The Markdown links to `npm start`'s stories and to `README.md` files. The site has both under other names. */
function relink(markdown) {
  markdown.core.ruler.push("relink", ({ tokens }) => {
    const links = tokens.flatMap(({ children }) => children ?? []).filter(({ type }) => type === "link_open");
    for (const link of links) {
      const [, story] = link.attrGet("href").split("http://localhost:6006/");
      link.attrSet(
        "href",
        story ? `storybook/index.html${story}` : link.attrGet("href").replace("README.md", "index.md"),
      );
      // The stories are no pages of this router.
      if (story) link.attrSet("target", "_self");
    }
  });
}

const parts = sections("README.md");

export default defineConfig({
  title: "miden-hooks",
  description: "React hooks for wallet dapps and web games on Miden",
  outDir: "../site",
  head: [["link", { rel: "icon", href: "data:," }]],
  rewrites: (path) => path.replace("README.md", "index.md"),
  markdown: { languages: [masm], config: relink },
  // The search index is one large file, which loads when a search begins.
  vite: { build: { chunkSizeWarningLimit: 1000 } },
  themeConfig: {
    search: {
      provider: "local",
      options: {
        detailedView: true,
        miniSearch: {
          // The list of types repeats each hook's options.
          searchOptions: { boostDocument: (id) => (id.includes("/api/types") ? 0.3 : 1) },
        },
      },
    },
    nav: [
      { text: "Start", link: "/start" },
      { text: "Concepts", link: "/concepts" },
      { text: "Guides", link: "/guides/payments", activeMatch: "^/guides/" },
      { text: "Reference", link: "/reference/api/", activeMatch: "^/reference/" },
      { text: "Stories", link: "/stories" },
    ],
    sidebar: { "/reference/": parts.filter(({ text }) => text === "Reference"), "/": parts },
  },
});
