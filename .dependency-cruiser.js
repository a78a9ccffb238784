/** Who may import whom. `docs/architecture.md` has the picture. Type imports count. */

/** Each list goes from the bottom up: a folder imports only those before it. */
const LAYERS = ["values", "sdk", "core", "react", "testing"];
const ROOMS = [
  "runtime",
  "signers",
  "accounts",
  "notes",
  "transactions",
  "contracts",
  "claims",
  "sessions",
  "vault",
  "backup",
  "client",
];

const rule = (name, from, to) => ({ name, severity: "error", from, to });

function inOrder(name, root, folders) {
  return folders
    .slice(0, -1)
    .map((folder, at) =>
      rule(name, { path: `^${root}${folder}/` }, { path: `^${root}(${folders.slice(at + 1).join("|")})/` }),
    );
}

export default {
  forbidden: [
    rule("no-circle", {}, { circular: true }),
    ...inOrder("layers-point-down", "src/", LAYERS),
    ...inOrder("rooms-point-down", "src/core/", ROOMS),
    rule("rooms-know-no-wiring", { path: "^src/core/\\w+/" }, { path: "^src/core/[\\w-]+\\.ts$" }),
    rule("react-knows-no-sdk", { path: "^src/react/" }, { path: "^src/sdk/" }),
    rule(
      "plugin-stays-out",
      { path: "^src/(values|sdk|core|react)/" },
      { path: "^src/(vite|next|bundling)/" },
    ),
    // The rest of src/sdk/ takes and gives plain data.
    rule(
      "sdk-keeps-its-insides",
      { path: "^src/", pathNot: "^src/sdk/" },
      { path: "^src/sdk/(\\w+/|(load|connection|objects|sandbox-chain)\\.ts)" },
    ),
    rule(
      "only-sdk-knows-the-sdk",
      { path: "^src/", pathNot: "^src/sdk/" },
      { path: "node_modules/(@miden-sdk|idb)/" },
    ),
    rule(
      "no-react-below-react",
      { path: "^src/(values|sdk|core)/" },
      { path: "node_modules/(react/|@types/react/|@tanstack/|zustand/(?!.*vanilla))" },
    ),
    rule("resolvable", {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "types", "default"] },
  },
};
