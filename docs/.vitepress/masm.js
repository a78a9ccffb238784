/** Enough of a grammar to colour Miden Assembly. */
export const masm = {
  name: "masm",
  scopeName: "source.masm",
  repository: {},
  patterns: [
    { name: "comment.line", match: "#.*" },
    { name: "string.quoted", match: '"[^"]*"' },
    { name: "keyword.control", match: "@\\w+|\\b(use|const|pub|proc|begin|end|if\\.true|else|exec|call)\\b" },
    { name: "constant.numeric", match: "\\b(\\d+|[A-Z][A-Z_]+)\\b" },
  ],
};
