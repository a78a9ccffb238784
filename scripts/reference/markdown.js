/** Comments, types and fields as Markdown, with links between the reference's pages. */
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { commentOf, signaturesOf, tagOf } from "./model.js";

export const FOLDER = "docs/reference/api";

const titleOf = (path) => /^# (.*)/m.exec(readFileSync(path, "utf8"))[1];

/** A signature as TypeScript writes it, less what only serves the compiler's inference. */
export function signatureText({ parameters = [], type }, arrow = " => ") {
  const each = ({ name, flags, defaultValue, type }) =>
    `${name.startsWith("__") ? "options" : name}${flags.isOptional || defaultValue ? "?" : ""}: ${typeText(type)}`;
  return `(${parameters.map(each).join(", ")})${arrow}${typeText(type)}`;
}

export function typeText(type) {
  const [signature] = signaturesOf({ type });
  if (signature) return signatureText(signature);
  if (type.refersToTypeParameter && type.reflection?.type) return typeText(type.reflection.type);
  const text = String(type).replaceAll(/ & \{ \w+\?: FittingExpectedNotes<\w+> \}/g, "");
  return text.replaceAll(/ \| Unknown\b|<Unknown>/g, "").replaceAll(/string & \{\s*\}/g, "string");
}

export class Writer {
  /** The types that some page has linked to. */
  linked = new Set();

  /** `urls` has the address of each reflection that has one. */
  constructor(urls) {
    this.urls = urls;
    this.byName = new Map([...urls.keys()].map((target) => [target.name, target]));
  }

  link(target) {
    this.linked.add(target);
    return `[\`${target.name}\`](${this.urls.get(target)})`;
  }

  /** A comment names a page of the manual by its path, which also serves in an editor. */
  text(parts = []) {
    const each = ({ kind, text, target }) => {
      if (kind === "inline-tag") return this.link(target);
      const path = /^`(docs\/\S+\.md)`$/.exec(text)?.[1];
      if (path) return `[${titleOf(path)}](${posix.relative(FOLDER, path)})`;
      return kind === "text" ? text.replaceAll(/(?<!\n)\n(?!\n|- )/g, " ") : text;
    };
    return parts.map(each).join("").trim();
  }

  /** Code in which the names of documented types are links. */
  code(text) {
    // Such a type is worked out from a contract's or a note's definition, and would tell a reader nothing.
    if (/\b(Each<|Encodable\[)|\[\w+ in | extends /.test(text)) return "typed by the definition";
    const pieces = [""];
    for (const word of text.split(/("[^"]*"|\b[A-Z]\w+)/)) {
      const target = this.byName.get(word);
      if (target) pieces.push(this.link(target), "");
      else pieces[pieces.length - 1] += word;
    }
    const spanOf = (piece) => piece.replace(/\S.*\S|\S/s, (inner) => `\`${inner}\``);
    return pieces.map((piece, at) => (at % 2 ? piece : spanOf(piece))).join("");
  }

  /** One field or parameter as an item of a list. With `isInput`, it says whether it is needed. */
  field({ field, forms = [field], isOptional }, isInput) {
    const types = forms.map((each) =>
      each.signatures ? signatureText(each.signatures[0]) : typeText(each.type),
    );
    const fallback = this.text(tagOf(field, "@defaultValue"));
    const need = isInput ? (isOptional ? "optional" : "required") : isOptional && "optional";
    const facts = [
      this.code([...new Set(types)].join(" | ")),
      fallback ? `default: ${lowered(fallback)}` : need,
    ];
    const meaning = this.text(commentOf(field)?.summary).replaceAll("\n", "\n  ");
    return `- **\`${field.name}\`** · ${facts.filter(Boolean).join(" · ")}${meaning && `\\\n  ${meaning}`}`;
  }

  fields(fields, isInput) {
    return fields.map((each) => this.field(each, isInput)).join("\n");
  }
}

const lowered = (text) => text.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
