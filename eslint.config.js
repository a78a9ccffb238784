import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

const SDK = "@miden-sdk/miden-sdk";
const typesOnly = {
  name: SDK,
  allowTypeImports: true,
  message: "Load the SDK with loadSdk(): a static import blocks first paint.",
};
const noSdk = { name: SDK, message: "Only src/sdk/ knows the SDK's package. Import types from sdk/types." };

/** Imports point one way: react, core, sdk, values. */
function layer(folder, above, sdkRule, packages = []) {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...above, "vite", "testing"].join("|")})(/|$)`,
      message: `src/${folder}/ cannot import from there.`,
    },
  ];
  return {
    files: [`src/${folder}/**`],
    rules: {
      "@typescript-eslint/no-restricted-imports": ["error", { paths: [sdkRule, ...packages], patterns }],
    },
  };
}
const NO_REACT = ["react", "zustand", "@tanstack/react-query"];

export default defineConfig(
  { ignores: ["dist", "storybook-static"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    plugins: { "react-hooks": reactHooks },
    files: ["**/*.{js,jsx,ts,tsx}"],
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
    linterOptions: { reportUnusedDisableDirectives: "error" },
  },
  {
    files: ["src/**"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/await-thenable": "error",
    },
  },
  layer("values", ["sdk", "core", "react"], noSdk, NO_REACT),
  layer("sdk", ["core", "react"], typesOnly, NO_REACT),
  layer("core", ["react"], noSdk, NO_REACT),
  layer("react", [], noSdk),
  {
    files: ["test/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["mock", "doMock"].map((property) => ({
          object: "vi",
          property,
          message: "Test on the real SDK.",
        })),
      ],
    },
  },
);
