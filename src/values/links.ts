/** A stranger's link, if it is one that an app can put in `href` or `src`. A user's name in it could pass for its host. */
export function safeLink(text: string | undefined): string | undefined {
  return text &&
    /^(https|ipfs):\/\/[^/\\@?#]+([/?#]|$)/i.test(text) &&
    !/[\s\p{C}]/u.test(text) &&
    URL.canParse(text)
    ? text
    : undefined;
}
