import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { plainData } from "./scripts/lint-plain-data.js";

const typesOnly = {
  name: "@miden-sdk/miden-sdk",
  allowTypeImports: true,
  message: "Load the SDK with loadSdk(): a static import blocks first paint.",
};

/** The SDK's package and files, an Assembly instruction or path, and the name of a node's service. */
const PROTOCOL_TEXT = String.raw`/miden-sdk.miden-sdk|miden_client|\b(exec|push|call|adv)\.[\w:]|miden::|rpc\.Api/`;
const protocolText = [`Literal[value=${PROTOCOL_TEXT}]`, `TemplateElement[value.raw=${PROTOCOL_TEXT}]`].map(
  (selector) => ({
    selector,
    message: "Only a driver knows an SDK or a protocol.",
  }),
);
/** A script's frame, the protocol's library, and the classes and tables that SDK lines name differently. */
const DIALECT = String.raw`/(^|\s)begin\s.*\bend\b|miden::(protocol|standards)/s`;
const oneLineOnly = [
  `Literal[value=${DIALECT}]`,
  `TemplateElement[value.raw=${DIALECT}]`,
  "Identifier[name=/^(NoteInputs|OutputNote|Rpo256|WebClient|accountAuth|trackedAccounts|inputNotes|blockHeaders)$/]",
].map((selector) => ({ selector, message: "A suite takes this from the kit in test/drivers/." }));
const byteOffset = {
  selector: "CallExpression[callee.property.name='subarray'] > :matches(Literal, UnaryExpression)",
  message: "Only a driver knows where bytes lie.",
};

export default defineConfig(
  {
    ignores: [
      "dist",
      "prover/dist",
      "site",
      "storybook-static",
      "**/from-docs",
      "docs/.vitepress/cache",
      ".sdk-0.17",
    ],
  },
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
    files: ["src/**", "prover/src/**"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/no-restricted-imports": ["error", { paths: [typesOnly] }],
    },
  },
  {
    files: ["src/**"],
    ignores: ["src/drivers/**", "src/platform/**"],
    plugins: { local: { rules: { "plain-data": plainData } } },
    rules: {
      "local/plain-data": "error",
      "no-restricted-globals": ["error", "indexedDB", "IDBKeyRange"],
    },
  },
  {
    files: ["src/**"],
    ignores: ["src/drivers/**", "src/driver/objects.ts"],
    rules: { "no-restricted-syntax": ["error", ...protocolText] },
  },
  {
    // `values/` and `platform/` read formats of their own.
    files: ["src/{core,react,testing}/**"],
    rules: { "no-restricted-syntax": ["error", ...protocolText, byteOffset] },
  },
  {
    files: ["src/driver/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        ":matches(FunctionDeclaration, VariableDeclaration, ClassDeclaration)",
      ],
    },
  },
  {
    files: ["test/**"],
    ignores: ["test/drivers/**", "test/package/**"],
    rules: { "no-restricted-syntax": ["error", ...oneLineOnly] },
  },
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
