/** Who may import whom. `docs/contributing/architecture.md` has the picture. Type imports count. */

/** Each list goes from the bottom up: a folder imports only those before it. */
const LAYERS = ["values", "platform", "driver", "drivers", "core", "react", "testing"];
const ROOMS = [
  "runtime/",
  "signers/",
  "wallet/[^/]+$",
  "accounts/",
  "notes/",
  "journal/",
  "history/",
  // A wallet is the pipeline's second way to run a transaction.
  "(pipeline|wallet/execution)/",
  "payments/",
  "requests/",
  "orders/",
  "network-notes/",
  "contracts/",
  "claims/",
  "sessions/",
  "vault/",
  "backup/",
  "recovery/",
  "client/",
];

const LINE = "^src/drivers/common/line\\.ts$";

const rule = (name, from, to) => ({ name, severity: "error", from, to });

function inOrder(name, root, places) {
  return places
    .slice(0, -1)
    .map((place, at) =>
      rule(name, { path: `^${root}${place}` }, { path: `^${root}(${places.slice(at + 1).join("|")})` }),
    );
}

export default {
  forbidden: [
    // What a line must supply is said in the types of the code that calls it.
    rule("no-circle", {}, { circular: true, viaOnly: { pathNot: LINE } }),
    rule("line-imports-only-types", { path: LINE }, { dependencyTypesNot: ["type-only"] }),
    ...inOrder(
      "layers-point-down",
      "src/",
      LAYERS.map((layer) => `${layer}/`),
    ),
    ...inOrder("rooms-point-down", "src/core/", ROOMS),
    rule("rooms-know-no-wiring", { path: "^src/core/\\w+/" }, { path: "^src/core/[\\w-]+\\.ts$" }),
    rule(
      "plugin-stays-out",
      { path: "^src/(values|platform|drivers?|core|react)/" },
      { path: "^src/(vite|next|bundling)/" },
    ),
    rule(
      "drivers-keep-their-insides",
      { path: "^src/", pathNot: "^src/drivers/" },
      { path: "^src/drivers/[^/]+/" },
    ),
    rule(
      "lines-stay-apart",
      { path: "^src/drivers/(common|sdk-[^/]+)/" },
      { path: "^src/drivers/sdk-", pathNot: "^src/drivers/$1/" },
    ),
    rule(
      "only-drivers-know-the-sdk",
      { path: "^src/", pathNot: "^src/(drivers/|driver/objects)" },
      { path: "node_modules/@miden-sdk/" },
    ),
    rule(
      "only-stores-know-indexeddb",
      { path: "^src/", pathNot: "^src/(platform|drivers)/" },
      { path: "node_modules/idb/" },
    ),
    rule(
      "no-react-below-react",
      { path: "^src/(values|platform|drivers?|core)/" },
      { path: "node_modules/(react/|@types/react/|@tanstack/|zustand/(?!.*vanilla))" },
    ),
    // Only `test/drivers/` may depend on how one SDK line is served.
    rule(
      "suites-fit-every-driver",
      { path: "^test/", pathNot: "^test/drivers/" },
      { path: "^src/drivers/[^/]+/" },
    ),
    rule("resolvable", { path: "^src/" }, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "types", "default"] },
  },
};
